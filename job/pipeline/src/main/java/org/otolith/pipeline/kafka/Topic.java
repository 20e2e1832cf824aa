package org.otolith.pipeline.kafka;

/** Otolith's topics. */
public enum Topic {
    SAMPLES,
    PACKETS,
    STATUS,
    REJECTS,
    TRANSMISSIONS
}
