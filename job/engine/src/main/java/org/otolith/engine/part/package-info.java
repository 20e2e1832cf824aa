/** The parts of a long message: their header, and the erasure code that joins them. */
@NullMarked
package org.otolith.engine.part;

import org.jspecify.annotations.NullMarked;
