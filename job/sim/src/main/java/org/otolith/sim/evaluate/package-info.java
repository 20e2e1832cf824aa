/** Frame error rates by Monte Carlo: many short scenes, each with links of its own, on every core. */
@NullMarked
package org.otolith.sim.evaluate;

import org.jspecify.annotations.NullMarked;
