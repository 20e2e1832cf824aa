/** Channel estimation: the paths from a sender to the hydrophone, fitted to one packet. */
@NullMarked
package org.otolith.modem.channel;

import org.jspecify.annotations.NullMarked;
