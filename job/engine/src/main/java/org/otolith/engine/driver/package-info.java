/** Runs all stages in one process, with no Flink, as {@code decode} does. */
@NullMarked
package org.otolith.engine.driver;

import org.jspecify.annotations.NullMarked;
