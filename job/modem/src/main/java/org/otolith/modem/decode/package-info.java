/** Decoding of the error-correcting code: soft values in, a frame or soft symbols out. */
@NullMarked
package org.otolith.modem.decode;

import org.jspecify.annotations.NullMarked;
