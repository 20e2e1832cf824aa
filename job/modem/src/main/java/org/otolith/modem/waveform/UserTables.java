package org.otolith.modem.waveform;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.otolith.modem.check.Require;

/**
 * What sets one user's packets apart.
 *
 * @param pilot one bit for each symbol; 0 is sent as +1
 * @param interleaver for each symbol, the index of the coded bit that it carries
 */
public record UserTables(List<Integer> pilot, List<Integer> interleaver) implements Serializable {
    public UserTables {
        pilot = List.copyOf(pilot);
        interleaver = List.copyOf(interleaver);
        Require.that(pilot.stream().allMatch(bit -> bit == 0 || bit == 1), "A pilot may hold only 0 and 1.");
        Require.that(
                interleaver.stream()
                        .sorted()
                        .toList()
                        .equals(IntStream.range(0, pilot.size()).boxed().toList()),
                "An interleaver must hold each index below the pilot's length once.");
    }
}
