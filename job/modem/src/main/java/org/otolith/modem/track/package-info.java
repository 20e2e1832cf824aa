/** One arrival of a packet while it is decoded, and the steps that update it. */
@NullMarked
package org.otolith.modem.track;

import org.jspecify.annotations.NullMarked;
