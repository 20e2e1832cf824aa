package org.otolith.modem.segment;

/**
 * What the receiver measured of a packet.
 *
 * @param offsetS when the peak of symbol 0 arrived by the strongest path, from the run's sample 0
 * @param snrDb Es/N0: the packet's level over the noise and what is left of other packets
 * @param levelDbfs the packet's RMS against a sample at full scale
 * @param speedMps the sender's speed toward the hydrophone
 * @param delaySpreadS the RMS spread of the paths' delays
 * @param fitSnrDb the fitted signal over all that the fit leaves, which includes some of the packet's own fading
 */
public record Measurements(
        double offsetS,
        float snrDb,
        float levelDbfs,
        float speedMps,
        float delaySpreadS,
        float fitSnrDb,
        FirstPath firstPath) {
    /** The packet's mean power in the baseband. */
    public double power() {
        return 2 * Math.pow(10, levelDbfs / 10.0);
    }

    public Measurements withSnrDb(float newSnrDb) {
        return new Measurements(offsetS, newSnrDb, levelDbfs, speedMps, delaySpreadS, fitSnrDb, firstPath);
    }
}
