/** The first stage, which sorts a hydrophone's blocks into runs and reports its health. */
@NullMarked
package org.otolith.engine.frontend;

import org.jspecify.annotations.NullMarked;
