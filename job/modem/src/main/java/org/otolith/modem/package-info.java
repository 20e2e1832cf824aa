/** The receiver in one class, for programs that hold the samples themselves. */
@NullMarked
package org.otolith.modem;

import org.jspecify.annotations.NullMarked;
