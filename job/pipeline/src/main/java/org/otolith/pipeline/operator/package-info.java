/** The job's Flink operators. Each runs one stage of the engine and keeps its state. None processes signals itself. */
@NullMarked
package org.otolith.pipeline.operator;

import org.jspecify.annotations.NullMarked;
