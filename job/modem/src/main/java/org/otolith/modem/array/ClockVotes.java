package org.otolith.modem.array;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import org.otolith.modem.array.ArrayState.Heard;
import org.otolith.modem.array.ArrayState.Votes;

/**
 * Finds a member with a wrong clock from the transmissions. {@link Majority} cannot see one that is within the
 * patience, or whose blocks are sorted by their wrong times, as files are. Such a member hears what the majority hears,
 * at a steady offset, and so makes a second transmission of each packet.
 */
record ClockVotes(HydrophoneArray array, ArrayState<?> state) {
    /** Packets in a row with one offset. Fewer could be a node's repeats that happen to be heard in turn. */
    private static final int VOTES = 3;

    /** An offset this little over {@code max-delay} may be a longer path, and the member may hear nodes of its own. */
    private static final long MIN_EXCESS_MICROS = 1_000_000;

    /** Allows for echoes and drift between two votes. */
    private static final long STEADY_MICROS = 200_000;

    /** More finds larger offsets at a busy site, for state. */
    private static final int MAX_HEARD = 1000;

    /** Counts a transmission, and says whether it may go out. */
    boolean admits(List<? extends Reception<?>> receptions, Consumer<LeftOut> out) {
        state.votes.keySet().retainAll(array.hydrophones());
        Heard heard = new Heard(
                content(receptions.get(0)),
                receptions.get(0).micros(),
                receptions.stream().mapToLong(r -> bit(r.hydrophone())).reduce(0, (a, b) -> a | b));
        List<String> names = names(heard);
        if (names.isEmpty()) {
            // A restore has taken its hydrophones out of the array.
            return true;
        }
        if (isMajority(heard) || !state.votes.keySet().containsAll(names)) {
            // These agree with a member that is above suspicion.
            names.forEach(state.votes::remove);
        }
        List<Heard> same = state.heard.stream()
                .filter(old -> old.content() == heard.content())
                .toList();
        // A payload that is sent over and over does not tell which of its transmissions belong together.
        if (same.size() == 1 && (same.get(0).members() & heard.members()) == 0) {
            vote(same.get(0), heard, out);
            vote(heard, same.get(0), out);
        }
        state.heard.add(heard);
        if (state.heard.size() > MAX_HEARD) {
            state.heard.remove(0);
        }
        if (!names.stream().allMatch(name -> isOutvoted(name) && othersGoOn(name, heard.micros()))) {
            return true;
        }
        out.accept(leftOut(names.get(0), 1));
        return false;
    }

    private void vote(Heard majority, Heard other, Consumer<LeftOut> out) {
        long aheadMicros = other.micros() - majority.micros();
        long delayMicros = array.maxDelay().toMillis() * 1000;
        if (!isMajority(majority) || Math.abs(aheadMicros) <= delayMicros + MIN_EXCESS_MICROS) {
            return;
        }
        for (String name : names(other)) {
            Votes old = votesOf(name);
            boolean steady = Math.abs(aheadMicros - old.aheadMicros()) <= 2 * delayMicros + STEADY_MICROS;
            int count = steady || old.count() == VOTES ? Math.min(VOTES, old.count() + 1) : 1;
            state.votes.put(name, new Votes(count, aheadMicros));
            if (count == VOTES && old.count() < VOTES) {
                out.accept(leftOut(name, 0));
            }
        }
    }

    /** Once the others have stopped, a member's transmissions repeat nothing. */
    private boolean othersGoOn(String name, long micros) {
        long neededMicros = Math.min(micros, micros - votesOf(name).aheadMicros())
                - array.patience().toMillis() * 1000;
        return state.members.entrySet().stream()
                .anyMatch(
                        other -> !isOutvoted(other.getKey()) && other.getValue().position() >= neededMicros);
    }

    private LeftOut leftOut(String name, int transmissions) {
        return new LeftOut(name, LeftOut.Cause.PACKET_TIMES, votesOf(name).aheadMicros() / 1e6, 0, transmissions);
    }

    private Votes votesOf(String name) {
        return state.votes.getOrDefault(name, new Votes(0, 0));
    }

    private boolean isOutvoted(String name) {
        return votesOf(name).count() == VOTES;
    }

    private boolean isMajority(Heard heard) {
        return 2 * Long.bitCount(heard.members()) > array.hydrophones().size();
    }

    private long bit(String name) {
        int index = array.hydrophones().indexOf(name);
        return index < 0 ? 0 : 1L << index;
    }

    private List<String> names(Heard heard) {
        return IntStream.range(0, array.hydrophones().size())
                .filter(index -> (heard.members() >>> index & 1) != 0)
                .mapToObj(array.hydrophones()::get)
                .toList();
    }

    /** It includes the members' names, so that bits from before a restore with other members match nothing. */
    private long content(Reception<?> reception) {
        CRC32 crc = new CRC32();
        crc.update(String.join("\n", array.hydrophones()).getBytes(StandardCharsets.UTF_8));
        crc.update(reception.packet().payload().bytes());
        return crc.getValue() << Integer.SIZE | reception.packet().user();
    }
}
