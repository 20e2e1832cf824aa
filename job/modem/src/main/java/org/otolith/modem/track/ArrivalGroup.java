package org.otolith.modem.track;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.otolith.modem.combine.EchoMatcher;
import org.otolith.modem.decode.SoftValues;
import org.otolith.modem.joint.ArrayDecoder;

/**
 * A track's ties to other arrivals of the same packet: at an array's other hydrophones, or as its echoes. {@link
 * ArrayDecoder} and {@link EchoMatcher} change it.
 */
public final class ArrivalGroup {
    /** In standard deviations. Unrelated tracks pass once in 30,000 times; two at −5 dB agree by about 5. */
    public static final double MIN_AGREEMENT = 4;

    /** That of the allies which are still open. */
    public List<SoftValues> others = List.of();

    /** Of allies, only one asks the CRC, so that together they take the risk of one. */
    public boolean leads = true;

    /** Whether what it agrees with may be another packet, as when a sender's payloads differ only in a counter. */
    public boolean hasLookAlikes;

    /** Makes allies of open tracks, and wakes each to which that is news. */
    public static void join(List<Track> open) {
        float unrest = (float)
                open.stream().mapToDouble(track -> track.schedule.unrest).max().orElse(0);
        Optional<Track> best = open.stream().max(Comparator.comparingDouble(track -> track.evidence.snr));
        for (Track track : open) {
            List<SoftValues> allies = open.stream()
                    .filter(other -> other != track)
                    .map(other -> other.evidence)
                    .toList();
            boolean leads = best.equals(Optional.of(track));
            boolean news = !track.alliance.others.containsAll(allies) || (leads && !track.alliance.leads);
            track.schedule.unrest = news ? Float.MAX_VALUE : unrest;
            track.alliance.others = allies;
            track.alliance.leads = leads;
        }
    }

    /** How well two sets of soft values agree, in standard deviations of chance. */
    public static double agreement(float[] x, float[] y) {
        float sum = 0;
        float squares = 1e-20f;
        for (int n = 0; n < x.length; n++) {
            sum += x[n] * y[n];
            squares += x[n] * y[n] * x[n] * y[n];
        }
        return sum / Math.sqrt(squares);
    }
}
