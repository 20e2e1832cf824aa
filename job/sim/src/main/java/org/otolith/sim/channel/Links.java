package org.otolith.sim.channel;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.otolith.modem.waveform.Profile;

/** Puts a node somewhere in a scenario's water, and draws its link to each hydrophone. */
public record Links(Medium water, Level level, int users, int hydrophones, Profile profile, Band band) {
    /**
     * The lake's distances. In a sea or a tank they stand for the hydrophones' own spacing: the travel time that all
     * of them share is left out, since nobody can tell it from a later start.
     */
    private static final Range DISTANCE_M = new Range(8, 20);

    private static final Range TAIL_DB = new Range(-13, -9);

    /** The paper's distances and SNRs by hydrophone and user. The tails are ours, set to match its error rates. */
    private static final List<List<Site>> PAPER_SITES = List.of(
            List.of(new Site(4.9, 15, -16), new Site(11, 7, -12), new Site(15.7, 8, -11)),
            List.of(new Site(16, 7, -9), new Site(14.4, 5, -9), new Site(16.3, 7, -9)));

    private record Site(double distanceM, double snrDb, double tailDb) {}

    /** A link, the distance that sets when its packets arrive, and their Es/N0 at a noise level of 0 dB. */
    public record Drawn(Link link, double distanceM, double snrDb) {}

    /**
     * One link for each hydrophone, or for each of the two that the paper's mix sums.
     *
     * @param moved whether the node has had a place before
     */
    public List<Drawn> place(int user, boolean moved, RandomGenerator random) {
        List<Drawn> links = new ArrayList<>();

        double rangeM = water instanceof Sea sea ? sea.distanceM(user, users, random) : 0;
        for (int h = 0; h < (water == Water.PAPER_MIX ? 2 : hydrophones); h++) {
            if (water instanceof Sea sea) {
                links.add(atSea(SeaLink.draw(sea, rangeM, random), random));
            } else if (water instanceof Tank tank) {
                links.add(inTank(tank, random));
            } else {
                Site site = water.hasPaperSites()
                        ? PAPER_SITES.get(h).get(user - 1)
                        : new Site(DISTANCE_M.draw(random), drawSnrDb(random), TAIL_DB.draw(random));
                links.add(new Drawn(inLake(site, moved, random), site.distanceM(), site.snrDb()));
            }
        }
        return links;
    }

    private Drawn atSea(SeaLink sea, RandomGenerator random) {
        double distanceM = DISTANCE_M.draw(random);
        return new Drawn(
                sea.link(profile),
                distanceM,
                level instanceof Level.Source source ? sea.snrDb(source.db(), profile) : drawSnrDb(random));
    }

    private Drawn inTank(Tank tank, RandomGenerator random) {
        long seed = random.nextLong();
        Link link = (arrival, node, propagation) ->
                propagation.render(arrival, node, tank.paths(new SplittableRandom(seed)), ofPacket(seed, arrival));
        return new Drawn(link, DISTANCE_M.draw(random), drawSnrDb(random));
    }

    private Link inLake(Site site, boolean moved, RandomGenerator random) {
        if (moved && water != Water.ONE_PATH) {
            // A lake's link is too large to keep one for every packet.
            long seed = random.nextLong();
            return (arrival, node, propagation) -> propagation.render(
                    arrival, node, new LakeLink(band, site.distanceM(), site.tailDb(), new SplittableRandom(seed)));
        }
        FrequencyResponse response = water == Water.ONE_PATH
                ? FrequencyResponse.onePath(band)
                : new LakeLink(band, site.distanceM(), site.tailDb(), random);
        return (arrival, node, propagation) -> propagation.render(arrival, node, response);
    }

    /** Only a sea may have a source level. */
    private double drawSnrDb(RandomGenerator random) {
        return ((Level.Snr) level).db().draw(random);
    }

    /** A mooring sways by more than a wavelength between two packets, so each draws its own phases. */
    static RandomGenerator ofPacket(long linkSeed, Arrival arrival) {
        return new SplittableRandom(linkSeed ^ Double.doubleToLongBits(arrival.offsetS())).split();
    }
}
