/** The job's clock, and the clocks of the samples. */
@NullMarked
package org.otolith.engine.time;

import org.jspecify.annotations.NullMarked;
