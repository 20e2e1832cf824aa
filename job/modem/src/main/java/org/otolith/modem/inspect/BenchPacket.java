package org.otolith.modem.inspect;

import java.util.Optional;
import org.otolith.modem.waveform.Payload;

/**
 * What was measured of one packet on the bench.
 *
 * @param offsetS when symbol 0 peaks by the strongest path, from the run's sample 0
 * @param clockPpm the error of the node's clock against the recorder's. Fast is positive
 * @param snrDb Es/N0, with all echoes counted as signal
 * @param tiltDb the channel's gain in the upper half of the band, over that in the lower half
 * @param sagDb how far the level falls from the packet's start to its end
 * @param content empty if the CRC failed, even with the clock and a mirrored spectrum corrected
 * @param clipped whether the recorder clipped enough of the packet to distort it
 * @param cutShort whether the recording starts or ends within the packet
 * @param diffuse whether no single path was strong enough to show the pilot
 */
public record BenchPacket(
        int user,
        double offsetS,
        double clockPpm,
        double snrDb,
        double tiltDb,
        double sagDb,
        Optional<Content> content,
        boolean clipped,
        boolean cutShort,
        boolean diffuse) {
    /**
     * What can be measured only once all symbols are known.
     *
     * @param distortionDb what the best linear channel leaves, less the noise, over the packet's power
     * @param distortionIsSure false if noise or late echoes are as strong, so that the distortion may be far lower
     */
    public record Content(Payload payload, boolean mirrored, double distortionDb, boolean distortionIsSure) {}
}
