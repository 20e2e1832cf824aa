package org.otolith.engine.clock;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.otolith.engine.record.Block;
import org.otolith.engine.time.Micros;

/** The table of {@code --clocks}: a {@link ClockLine} for each hydrophone, or for all channels of a recorder. */
public record ClockTable(Map<String, ClockLine> lines) {
    public static final ClockTable NONE = new ClockTable(Map.of());

    private static final Pattern CHANNEL = Pattern.compile("(?<=.)-ch\\d+$");

    /** A hydrophone's name without its channel's number. */
    public static String recorderOf(String hydrophone) {
        return CHANNEL.matcher(hydrophone).replaceFirst("");
    }

    public Optional<ClockLine> lineOf(String hydrophone) {
        return Optional.ofNullable(lines.get(hydrophone))
                .or(() -> Optional.ofNullable(lines.get(recorderOf(hydrophone))));
    }

    /** Changes only the block's time, so its run and its packets' ids stay the same. */
    public Block correct(Block block) {
        Instant start = block.origin().start();
        ClockLine line =
                lines.isEmpty() ? null : lineOf(block.origin().hydrophone()).orElse(null);
        if (start == null || line == null) {
            return block;
        }
        long ownMicros = Micros.of(start) + Math.round(1e6 * block.firstSample() / block.sampleRateHz());
        return new Block(
                block.origin().startingAt(start.plus(line.trueMicros(ownMicros) - ownMicros, ChronoUnit.MICROS)),
                block.firstSample(),
                block.sampleRateHz(),
                block.encoding(),
                block.samples(),
                block.last(),
                block.baseband());
    }
}
