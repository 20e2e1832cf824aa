/** File formats: reads WAV, FLAC and raw samples, and writes WAV. No file is ever held in memory as a whole. */
@NullMarked
package org.otolith.recording.format;

import org.jspecify.annotations.NullMarked;
