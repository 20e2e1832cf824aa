/** Acoustic channels: what a lake, a sea or a tank does to a packet on its way to a hydrophone. */
@NullMarked
package org.otolith.sim.channel;

import org.jspecify.annotations.NullMarked;
