/** Follows a folder that a recorder still writes to, and remembers which of its files have been sent. */
@NullMarked
package org.otolith.recording.follow;

import org.jspecify.annotations.NullMarked;
