/** The messages between the passes, and the stage that ends each pass. */
@NullMarked
package org.otolith.engine.pass;

import org.jspecify.annotations.NullMarked;
