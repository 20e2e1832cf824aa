/** Recorders' files in, blocks of samples out. Files stream; none is ever held in memory. */
@NullMarked
package org.otolith.recording;

import org.jspecify.annotations.NullMarked;
