/** Builds the Flink job from its source, operators and sinks, and starts it on a cluster. */
@NullMarked
package org.otolith.pipeline;

import org.jspecify.annotations.NullMarked;
