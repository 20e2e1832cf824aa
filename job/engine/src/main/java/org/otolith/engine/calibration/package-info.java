/** The fit of a site's clocks, water and survey to its recent messages. */
@NullMarked
package org.otolith.engine.calibration;

import org.jspecify.annotations.NullMarked;
