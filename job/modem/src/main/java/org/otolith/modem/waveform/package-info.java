/** What a node sends: the profile, and the transmitter's blocks. */
@NullMarked
package org.otolith.modem.waveform;

import org.jspecify.annotations.NullMarked;
