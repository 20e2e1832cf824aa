/** Counts each link's decoded and failed packets, and says why they fail and what to do. */
@NullMarked
package org.otolith.engine.link;

import org.jspecify.annotations.NullMarked;
