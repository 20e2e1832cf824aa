/** Flink's Kafka source and sinks, with the changes that a job needs to run for months. */
@NullMarked
package org.otolith.pipeline.kafka.connector;

import org.jspecify.annotations.NullMarked;
