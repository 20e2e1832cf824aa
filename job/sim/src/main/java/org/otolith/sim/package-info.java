/** Simulated networks: who sends when, through what water, into what noise; and the score of what was decoded. */
@NullMarked
package org.otolith.sim;

import org.jspecify.annotations.NullMarked;
