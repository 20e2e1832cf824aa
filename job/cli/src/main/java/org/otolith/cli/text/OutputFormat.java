package org.otolith.cli.text;

/** How records are printed. */
public enum OutputFormat {
    /** Columns for people. */
    TABLE,

    /** One JSON object a line, for programs. */
    JSONL,

    /** The same fields for a spreadsheet. */
    CSV,

    /** A label track. */
    AUDACITY,

    /** A selection table. */
    RAVEN;

    public boolean isLabels() {
        return this == AUDACITY || this == RAVEN;
    }
}
