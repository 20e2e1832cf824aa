package org.otolith.pipeline.kafka;

/** What a reader of the output topics sees after the job recovers from a failure. */
public enum Delivery {
    /** Records are readable at once, and some may come again. */
    AT_LEAST_ONCE,
    /** Records are readable once their checkpoint completes, to a consumer that reads committed ones. */
    EXACTLY_ONCE
}
