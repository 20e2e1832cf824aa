/** The check of one node on the bench: it finds each lone packet, measures its faults, and says what to change. */
@NullMarked
package org.otolith.modem.inspect;

import org.jspecify.annotations.NullMarked;
