package org.otolith.sim.score;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.otolith.modem.stream.ReceivedPacket;
import org.otolith.modem.waveform.Payload;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;
import org.otolith.sim.channel.Arrival;

/**
 * The result of comparing decoded packets with those that were sent.
 *
 * @param lost arrivals that nothing decoded matches
 * @param invented decoded packets that match no arrival
 * @param repeated decoded packets that match an arrival already matched
 */
public record Score(int sent, int lost, int invented, int repeated) {
    public static final Score NONE = new Score(0, 0, 0, 0);

    /** The receiver times the strongest path, which need not be the first. */
    private static final double TOLERANCE_S = 0.03;

    /** What the score needs of a decoded packet. Hydrophones count from 0. */
    public record Decoded(int hydrophone, int user, Payload payload, double offsetS) {
        public static Decoded of(int hydrophone, ReceivedPacket packet) {
            return new Decoded(
                    hydrophone,
                    packet.user(),
                    packet.payload(),
                    packet.measurements().offsetS());
        }

        public boolean matches(Arrival arrival) {
            return matches(arrival, 0);
        }

        /** Allows for a packet that was decoded from an echo alone. */
        boolean matches(Arrival arrival, double longestEchoS) {
            double lateS = offsetS - arrival.offsetS();
            return hydrophone == arrival.hydrophone()
                    && user == arrival.user()
                    && payload.equals(arrival.payload())
                    && lateS > -TOLERANCE_S
                    && lateS < longestEchoS + TOLERANCE_S;
        }
    }

    /** For a water with no strong late echo. */
    public static Score of(List<Arrival> truth, List<Decoded> decoded) {
        return of(truth, decoded, 0);
    }

    /** Takes {@link Scenario#longestEchoS}. A packet that could be either of two arrivals counts as the later. */
    public static Score of(List<Arrival> truth, List<Decoded> decoded, double longestEchoS) {
        List<Arrival> matched = matched(truth, decoded, longestEchoS);
        int found = Set.copyOf(matched).size();
        return new Score(truth.size(), truth.size() - found, decoded.size() - matched.size(), matched.size() - found);
    }

    /**
     * Each user's score, with messages as what is sent and lost. A packet counts if any hydrophone has decoded it.
     * What is invented or repeated is still counted in packets.
     */
    public static Map<Integer, Score> ofMessages(Scene scene, List<Decoded> decoded) {
        double longestEchoS = scene.scenario().longestEchoS();
        Map<Integer, Score> byUser = new TreeMap<>();
        List<Arrival> truth = scene.truth();
        decoded.stream().collect(Collectors.groupingBy(Decoded::user)).forEach((user, own) -> {
            Score packets = of(truth, own, longestEchoS);
            byUser.put(user, new Score(0, 0, packets.invented, packets.repeated));
        });
        Set<Arrival> found = Set.copyOf(matched(truth, decoded, longestEchoS));
        for (List<List<Arrival>> message : scene.messages()) {
            long received = message.stream()
                    .filter(arrivals -> arrivals.stream().anyMatch(found::contains))
                    .count();
            boolean lost = received < scene.scenario().senders().sending().needed();
            byUser.merge(message.get(0).get(0).user(), new Score(1, lost ? 1 : 0, 0, 0), Score::plus);
        }
        return byUser;
    }

    private static List<Arrival> matched(List<Arrival> truth, List<Decoded> decoded, double longestEchoS) {
        Map<Payload, List<Arrival>> byPayload = truth.stream().collect(Collectors.groupingBy(Arrival::payload));
        return decoded.stream()
                .flatMap(packet -> byPayload.getOrDefault(packet.payload(), List.of()).stream()
                        .filter(arrival -> packet.matches(arrival, longestEchoS))
                        .max(Comparator.comparingDouble(Arrival::offsetS))
                        .stream())
                .toList();
    }

    public Score plus(Score other) {
        return new Score(sent + other.sent, lost + other.lost, invented + other.invented, repeated + other.repeated);
    }

    /** The share of the arrivals that were lost. */
    public double frameErrorRate() {
        return sent == 0 ? 0 : (double) lost / sent;
    }
}
