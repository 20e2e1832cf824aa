package org.otolith.pipeline.kafka;

/** How the output topics' values are written. */
public enum OutputEncoding {
    /** Avro's single-object encoding. */
    AVRO,

    /** One object, as {@code tail --format jsonl} prints it. */
    JSON
}
