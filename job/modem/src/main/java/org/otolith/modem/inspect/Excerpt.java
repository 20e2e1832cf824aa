package org.otolith.modem.inspect;

/**
 * The passband samples around one packet. Times are seconds from the run's sample 0.
 *
 * @param samples with zeros where the recording has none
 * @param startS the time of the first of them
 * @param freeS where the recording starts, or the packet before this one ends
 * @param onsetS just before the packet's first path
 * @param arrivalS when symbol 0 peaks by the strongest path
 * @param limitS where the next packet starts, or the recording or the excerpt ends
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record Excerpt(
        float[] samples,
        int sampleRateHz,
        double startS,
        double freeS,
        double onsetS,
        double arrivalS,
        double limitS) {}
