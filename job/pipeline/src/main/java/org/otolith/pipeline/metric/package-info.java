/** The metrics of each node, which {@code --node-metrics} turns on. */
@NullMarked
package org.otolith.pipeline.metric;

import org.jspecify.annotations.NullMarked;
