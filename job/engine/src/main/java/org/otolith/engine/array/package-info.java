/** The stage that decodes an array's hydrophones together. */
@NullMarked
package org.otolith.engine.array;

import org.jspecify.annotations.NullMarked;
