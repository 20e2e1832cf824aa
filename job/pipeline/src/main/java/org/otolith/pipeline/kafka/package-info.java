/** The topics, and Flink's source and sinks for them. */
@NullMarked
package org.otolith.pipeline.kafka;

import org.jspecify.annotations.NullMarked;
