package org.otolith.modem.track;

import org.otolith.modem.dsp.ComplexArray;

/**
 * What a person looks at to see why a packet did or did not decode. Delays are a baseband sample apart,
 * and the candidate's lies at {@code Geometry.leadSamples}.
 *
 * @param dopplersHz the CAF's grid
 * @param caf |A|² for each Doppler shift and delay, over the energy that lies under the pilot there
 * @param channel the power of the response to one symbol
 * @param symbols equalised, so that a clean packet has them at ±1 ± j
 */
@SuppressWarnings("ArrayRecordComponent") // They are drawn, never compared.
public record Diagnostics(double[] dopplersHz, float[][] caf, float[] channel, ComplexArray symbols) {}
