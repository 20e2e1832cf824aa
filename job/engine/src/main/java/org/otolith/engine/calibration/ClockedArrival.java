package org.otolith.engine.calibration;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.otolith.engine.site.FirstArrival;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.Site;

/** An arrival at one of the site's hydrophones, by index, whose clock is known. */
public record ClockedArrival(int hydrophone, double sinceAnchorS, float uncertaintyS) {
    /** In the site's order, so that the order in which they came changes no sum. */
    static List<ClockedArrival> allOf(HeardMessage message, Site site, Clocks clocks) {
        List<ClockedArrival> all = new ArrayList<>();
        for (FirstArrival arrival : message.arrivals()) {
            int hydrophone = site.hydrophoneIndex(arrival.hydrophone()).orElse(-1);
            if (hydrophone >= 0 && clocks.covers(hydrophone, arrival)) {
                all.add(new ClockedArrival(
                        hydrophone, clocks.sinceAnchorS(hydrophone, arrival, message), arrival.uncertaintyS()));
            }
        }
        all.sort(Comparator.comparingInt(ClockedArrival::hydrophone));
        return all;
    }

    double varianceM2(SiteModel model) {
        return Math.pow(model.unitMps() * uncertaintyS, 2);
    }
}
