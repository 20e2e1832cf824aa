/** Finds each recorder's offset and drift from the packets that it shares with others. */
@NullMarked
package org.otolith.engine.sync;

import org.jspecify.annotations.NullMarked;
