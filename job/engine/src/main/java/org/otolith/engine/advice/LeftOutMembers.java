package org.otolith.engine.advice;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import org.otolith.modem.array.LeftOut;

/** Names the hydrophones that their arrays leave out, and says why. */
final class LeftOutMembers implements Advisor {
    private static final double DAY_S = 86_400;

    /** One for each configured member and cause at most. */
    private final Map<Key, Total> totals = new LinkedHashMap<>();

    private double seconds;
    private long transmissions;

    private record Key(String array, String hydrophone, LeftOut.Cause cause) {}

    private record Total(double aheadS, double seconds, long transmissions) {
        Total then(Total next) {
            return new Total(next.aheadS, seconds + next.seconds, transmissions + next.transmissions);
        }
    }

    @Override
    public Optional<String> observe(String hydrophone, Observation observation) {
        if (!(observation instanceof Observation.ArrayMember member)) {
            return Optional.empty();
        }
        LeftOut out = member.leftOut();
        // Late samples have a metric of their own.
        seconds += out.cause() == LeftOut.Cause.LATE ? 0 : out.seconds();
        transmissions += out.transmissions();
        Key key = new Key(member.array(), hydrophone, out.cause());
        boolean isNew = !totals.containsKey(key);
        totals.merge(key, new Total(out.aheadS(), out.seconds(), out.transmissions()), Total::then);
        return isNew ? Optional.of(describe(key, out.aheadS())) : Optional.empty();
    }

    @Override
    public List<String> summary() {
        return totals.entrySet().stream()
                .map(entry -> describe(entry.getKey(), entry.getValue().aheadS)
                        + (entry.getKey().cause == LeftOut.Cause.PACKET_TIMES
                                ? " Transmissions left out: %s.".formatted(entry.getValue().transmissions)
                                : String.format(Locale.ROOT, " Samples left out: %.1f s.", entry.getValue().seconds)))
                .toList();
    }

    @Override
    public Map<String, LongSupplier> counters() {
        return Map.of("leftOutMillis", () -> Math.round(1000 * seconds), "leftOutTransmissions", () -> transmissions);
    }

    private static String describe(Key key, double aheadS) {
        String reason = switch (key.cause) {
            case LATE ->
                "some of its samples came after their time was decoded. Check its clock and its "
                        + "network, publish the array's recordings in one command, or raise patience.";
            case AGAINST_MAJORITY ->
                "its blocks' times are %s the majority's. Check its clock and its network.".formatted(offset(aheadS));
            case NO_MAJORITY ->
                ("its blocks' times are %s those that the array follows. No majority agrees, so either "
                                + "side may be wrong; check all the members' clocks.")
                        .formatted(offset(aheadS));
            case PACKET_TIMES ->
                ("its times for the same packets are %s the majority's. Until that was clear, it made second "
                                + "transmissions of them. Set its clock, or mend its files' times with "
                                + "otolith sync.")
                        .formatted(offset(aheadS));
        };
        return "The array '%s' leaves out %s: %s".formatted(key.array, key.hydrophone, reason);
    }

    private static String offset(double aheadS) {
        double size = Math.abs(aheadS);
        return (size < DAY_S
                        ? String.format(Locale.ROOT, "%.1f s", size)
                        : String.format(Locale.ROOT, "%.1f days", size / DAY_S))
                + (aheadS > 0 ? " ahead of" : " behind");
    }
}
