/** Reads start times, breaks and device names from recorders' metadata chunks, logs and file names. */
@NullMarked
package org.otolith.recording.metadata;

import org.jspecify.annotations.NullMarked;
