/** Link memory. A link's delays and Doppler spread last from packet to packet, though its phases do not. */
@NullMarked
package org.otolith.modem.link;

import org.jspecify.annotations.NullMarked;
