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

    /** The ration of {@link PilotProbe}'s tests for each step. More lets a jammer cost more. */
    private static final int TESTS_PER_STEP = 30;

    /** The most that can be saved. Fewer leave the losses of a busy minute without a proof. */
    private static final int SAVED_TESTS = 3000;

    private static final int MAX_SENDERS = 32;

    /** The senders that the wide search has found, the latest first. Testing for one again costs next to nothing. */
    public final List<Candidate> senders = new ArrayList<>();

    /** The users whose packets have decoded. */
    public final BitSet heard = new BitSet();

    /** The sound that must yet come to pay for the searches so far. */
    public double debtS;

    /** The tests that later steps must yet pay for. */
    public int debtTests;

    boolean affordsTests() {
        return debtTests < SAVED_TESTS;
    }

    /** Takes the length of a step. */
    void earn(double seconds) {
        debtTests = Math.max(0, debtTests - TESTS_PER_STEP);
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
