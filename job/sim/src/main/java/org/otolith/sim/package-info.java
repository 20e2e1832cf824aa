/** Simulated networks: a scenario says who sends when, and a scene is one random draw of it, with its signals. */
@NullMarked
package org.otolith.sim;

import org.jspecify.annotations.NullMarked;
