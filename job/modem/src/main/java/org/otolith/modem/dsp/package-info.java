/** Signal-processing parts that know nothing of the waveform. */
@NullMarked
package org.otolith.modem.dsp;

import org.jspecify.annotations.NullMarked;
