/** Hydrophones that decode together, after their own passes. They need a shared clock, but no known positions. */
@NullMarked
package org.otolith.modem.array;

import org.jspecify.annotations.NullMarked;
