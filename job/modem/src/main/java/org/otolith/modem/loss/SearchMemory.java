package org.otolith.modem.loss;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.otolith.modem.segment.Candidate;

/**
 * What the {@link LossFinder} remembers of one hydrophone, across stretches. The fields are public for the serializer.
 */
public final class SearchMemory {
    /** Each range of Doppler shifts that is searched is paid for with this much sound. Less finds faults sooner. */
    static final double RANGE_PRICE_S = 4;

    /** The credit of a new hydrophone, and the most that one saves up. */
    static final double MAX_DEBT_S = 60 * RANGE_PRICE_S;

    private static final int MAX_SENDERS = 32;

    /** The senders that the wide search has found, the latest first. Testing for one again costs next to nothing. */
    public final List<Candidate> senders = new ArrayList<>();

    /** The users whose packets have decoded. */
    public final BitSet heard = new BitSet();

    /** The sound that must yet come to pay for the searches so far. */
    public double debtS;

    void earn(double seconds) {
        debtS = Math.max(0, debtS - seconds);
    }

    /**
     * Pays for one range, if the credit allows it. Half of the credit is kept for the bursts that look like packets.
     */
    boolean pay(boolean looksLikeAPacket) {
        boolean affords = debtS + RANGE_PRICE_S <= (looksLikeAPacket ? MAX_DEBT_S : MAX_DEBT_S / 2);
        debtS += affords ? RANGE_PRICE_S : 0;
        return affords;
    }

    void remember(Candidate sender) {
        senders.removeIf(known -> known.user() == sender.user());
        senders.add(0, sender);
        senders.subList(Math.min(MAX_SENDERS, senders.size()), senders.size()).clear();
    }
}
