/** Runs a receiver on a scene, and compares what it decoded with what was sent. */
@NullMarked
package org.otolith.sim.score;

import org.jspecify.annotations.NullMarked;
