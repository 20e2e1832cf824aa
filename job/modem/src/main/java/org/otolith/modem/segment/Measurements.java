package org.otolith.modem.segment;

/**
 * What the receiver measured of a packet.
 *
 * @param offsetS when the peak of symbol 0 arrived by the strongest path, from the run's sample 0
 * @param snrDb Es/N0, with interference that was not cancelled counted as noise
 * @param levelDbfs the packet's RMS against a sample at full scale
 * @param speedMps the sender's speed toward the hydrophone
 * @param delaySpreadS the RMS spread of the echoes
 */
public record Measurements(double offsetS, float snrDb, float levelDbfs, float speedMps, float delaySpreadS) {}
