package org.otolith.cli.text;

/** How records are printed. */
public enum OutputFormat {
    /** Columns for people. */
    TABLE,
    /** One JSON object a line, for programs. */
    JSONL
}
