package org.otolith.modem.track;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.otolith.modem.decode.SoftDecoder;
import org.otolith.modem.decode.SoftValues;
import org.otolith.modem.waveform.Payload;

/**
 * The arrivals of one transmission, which decode together: a packet and its echoes, at one hydrophone or at several.
 * The copies of a frame are one group too. Every track is in one group, at first alone. Each member decodes the sum of
 * all members' soft values. Only the leader asks the CRC, so the group is no more likely to invent a packet than one
 * track is.
 */
public record ArrivalGroup(List<Track> members, Track leader) {
    /** Makes one group of undecoded tracks, led by the one with the best SNR. Its members fall due together. */
    public static void form(List<Track> members) {
        Track leader = Collections.max(members, Comparator.comparingDouble(track -> track.softValues.snr));
        ArrivalGroup group = new ArrivalGroup(members, leader);
        boolean anyWoken = false;
        float residualChange = Float.NEGATIVE_INFINITY;
        for (Track member : members) {
            anyWoken |= member.schedule.woken;
            residualChange = Math.max(residualChange, member.schedule.residualChange);
        }
        for (Track member : members) {
            boolean gains =
                    !member.group.members.containsAll(members) || (member == leader && member != member.group.leader);
            member.schedule.woken = anyWoken || gains;
            member.schedule.residualChange = residualChange;
            member.group = group;
        }
    }

    /** Decides a member's symbols if the CRC passes, and else gives them their new expected values. */
    void decode(Track member, SoftDecoder decoder) {
        if (member == leader) {
            decoder.decode(member.softValues, pooledFor(member), member.symbols, acceptedBy(member, decoder));
        } else {
            decoder.updateSymbols(member.softValues, pooledFor(member), member.symbols);
        }
    }

    /** The last try, with the frames that are nearly the likeliest. It does nothing unless the member leads. */
    public void decodeByList(Track member, SoftDecoder decoder) {
        if (member == leader) {
            decoder.decodeByList(pooledFor(member), member.symbols, acceptedBy(member, decoder));
        }
    }

    /** The payload, once any member has it. */
    public Optional<Payload> payload() {
        return members.stream().filter(Track::decoded).findFirst().map(member -> member.symbols.payload());
    }

    /** Gives a member the payload of another arrival, unless that is a look-alike's. Returns whether it did. */
    public boolean offer(Track member, Payload payload, SoftDecoder decoder) {
        boolean taken = isOwn(member, payload, decoder);
        if (taken) {
            member.symbols.decide(payload);
        }
        return taken;
    }

    /** Whether all members together are too faint to be told from a false alarm. */
    public boolean isHopeless(Track member, SoftDecoder decoder) {
        return decoder.isHopeless(pooledFor(member));
    }

    private Predicate<Payload> acceptedBy(Track member, SoftDecoder decoder) {
        return payload -> members.size() == 1 || isOwn(member, payload, decoder);
    }

    private static boolean isOwn(Track member, Payload payload, SoftDecoder decoder) {
        Predicate<SoftValues> confirm = values -> decoder.confirms(values, member.symbols.code, payload);
        return (!member.hasLookAlikes || confirm.test(member.softValues))
                && member.witnesses.stream()
                        .map(witness -> witness.softValues)
                        .reduce(SoftValues::plus)
                        .map(confirm::test)
                        .orElse(true);
    }

    /** Each member's values are already in proportion to its reliability, so their plain sum is the best. */
    private SoftValues pooledFor(Track member) {
        SoftValues pooled = member.softValues;
        for (Track other : members) {
            pooled = other == member ? pooled : pooled.plus(other.softValues);
        }
        return pooled;
    }
}
