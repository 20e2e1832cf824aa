package org.otolith.sim.channel;

import org.otolith.modem.waveform.Payload;

/**
 * One packet as it really arrives at one hydrophone. Hydrophones count from 0.
 *
 * @param offsetS when the peak of symbol 0 arrives by the direct path
 * @param snrDb Es/N0, on average over the link's fading
 * @param speedMps closing is positive
 */
public record Arrival(int hydrophone, int user, Payload payload, double offsetS, double snrDb, double speedMps) {
    public Arrival withSnrDb(double newSnrDb) {
        return new Arrival(hydrophone, user, payload, offsetS, newSnrDb, speedMps);
    }
}
