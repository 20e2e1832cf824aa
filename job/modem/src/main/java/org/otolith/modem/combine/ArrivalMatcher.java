package org.otolith.modem.combine;

import java.util.List;
import org.otolith.modem.collision.Collision;
import org.otolith.modem.track.Track;
import org.otolith.modem.waveform.Payload;

/**
 * One rule for which tracks are arrivals of the same transmission. A matcher only reports what it finds. {@link
 * ArrivalGrouper} joins the reports of all matchers, so no matcher can undo another's.
 */
public interface ArrivalMatcher {
    /** In standard deviations. Unrelated tracks pass once in 30,000 times; two at −5 dB agree by about 5. */
    double MIN_AGREEMENT = 4;

    /** Reports on the tracks as they stand now. */
    void match(Matches out);

    /** Takes a matcher's reports. */
    interface Matches {
        /** These tracks are one transmission. */
        void together(List<Track> tracks);

        /** These tracks carry the same frame, in two transmissions. */
        void copies(Track one, Track other);

        /** A track's user sends copies. */
        void mayBeACopy(Track track);

        /** An undecoded track is a transmission that has decoded. The track is cancelled before this returns. */
        void decodedAs(Collision collision, Track track, Payload payload);

        /** A track agrees with an arrival that may be another packet. */
        void hasLookAlike(Track track);
    }

    /** How well two sets of soft values agree, in standard deviations of chance. */
    static double agreement(float[] x, float[] y) {
        float sum = 0;
        float squares = 1e-20f;
        for (int n = 0; n < x.length; n++) {
            sum += x[n] * y[n];
            squares += x[n] * y[n] * x[n] * y[n];
        }
        return sum / Math.sqrt(squares);
    }
}
