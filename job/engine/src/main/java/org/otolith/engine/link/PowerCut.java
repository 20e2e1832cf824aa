package org.otolith.engine.link;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.otolith.modem.loss.Cause;

/**
 * Advice to turn a node down, since it is far louder than it needs to be and weaker nodes' packets are lost under it.
 *
 * @param hydrophone where those packets are lost
 * @param drowned how many they are
 * @param bestHydrophone where the node is strongest; the cut leaves it {@link #ENOUGH_SNR_DB} there
 */
record PowerCut(int user, String hydrophone, long drowned, String bestHydrophone, double bestSnrDb) {
    /** A median SNR that leaves a margin for fading and collisions at sea. */
    static final int ENOUGH_SNR_DB = 15;

    /** A smaller cut is not worth a visit to the node. */
    private static final double LEAST_CUT_DB = 6;

    /** Between links that are closer than this, a loss comes from the load and not from their levels. */
    private static final double WEAKER_DB = 10;

    /** Fewer losses under one node may be chance. */
    private static final int LEAST_DROWNED = 3;

    int cutDb() {
        return (int) Math.floor(bestSnrDb - ENOUGH_SNR_DB);
    }

    /** How many of a link's packets were lost under this node's. */
    long lossesOf(LinkCounts link) {
        return link.hydrophone().equals(hydrophone) ? link.tally().lostUnder.getOrDefault(user, 0L) : 0;
    }

    /** One for each link that needs it, those with the most losses first. */
    static List<PowerCut> among(List<LinkCounts> links) {
        Map<String, List<LinkCounts>> colliding = links.stream()
                .filter(link -> link.problem().equals(Optional.of(Cause.COLLISION)))
                .collect(Collectors.groupingBy(LinkCounts::hydrophone));
        List<PowerCut> cuts = new ArrayList<>();
        for (LinkCounts loud : links) {
            double snrDb = loud.snrDb().orElse(0);
            if (snrDb < ENOUGH_SNR_DB + LEAST_CUT_DB) {
                continue;
            }
            long drowned = colliding.getOrDefault(loud.hydrophone(), List.of()).stream()
                    .filter(weak -> weak.snrDb().orElse(snrDb) <= snrDb - WEAKER_DB)
                    .mapToLong(
                            weak -> Math.min(weak.lost(), weak.tally().lostUnder.getOrDefault(loud.user(), 0L)))
                    .sum();
            if (drowned >= LEAST_DROWNED) {
                LinkCounts best = best(links, loud);
                cuts.add(new PowerCut(
                        loud.user(),
                        loud.hydrophone(),
                        drowned,
                        best.hydrophone(),
                        best.snrDb().orElse(snrDb)));
            }
        }
        cuts.sort(Comparator.comparingLong(cut -> -cut.drowned));
        return cuts;
    }

    /** A hydrophone that decodes far fewer of the node's packets, as when the node passes by, cannot stand in. */
    private static LinkCounts best(List<LinkCounts> links, LinkCounts loud) {
        return links.stream()
                .filter(link -> link.user() == loud.user() && 2 * link.tally().decoded >= loud.tally().decoded)
                .max(Comparator.comparingDouble(link -> link.snrDb().orElse(0)))
                .orElse(loud);
    }
}
