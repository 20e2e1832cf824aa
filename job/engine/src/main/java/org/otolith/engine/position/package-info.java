/** The solver that places a message, and the stage that gives positions. */
@NullMarked
package org.otolith.engine.position;

import org.jspecify.annotations.NullMarked;
