package org.otolith.engine.arrivals;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.arrivals.ClockAligner.Period;
import org.otolith.engine.record.Ids;
import org.otolith.engine.site.HeardMessage;
import org.otolith.engine.site.Site;
import org.otolith.modem.check.Require;

/**
 * Turns a table of arrivals into messages in the order of time. Its rows stay on disk.
 *
 * <ol>
 *   <li>{@link TableReader} checks the rows. They are sorted by hydrophone and node, and echoes are dropped.
 *   <li>{@link ClockAligner} lines up the clocks, unless the site has no beacon or the table gives each message's time.
 *   <li>The rows are sorted by the shared clock, and {@link MessageGrouper} groups them.
 * </ol>
 *
 * <p>The messages keep each hydrophone's own times, from which the solver fits the clocks finely.
 */
public final class ArrivalTable {
    /** A row that follows another so soon is its echo. Just under a second, which is a common period for vehicles. */
    private static final long ECHO_MICROS = 800_000;

    /** More echoes than this for each ping mean that the times are not what they seem. */
    private static final int MAX_ECHOES_PER_PING = 4;

    private static final Comparator<Detection> BY_HYDROPHONE = Comparator.comparingInt(Detection::hydrophone)
            .thenComparing(Detection::node)
            .thenComparingLong(Detection::micros)
            .thenComparing(Detection::message);

    private static final Comparator<Detection> BY_SHARED_TIME = Comparator.comparingLong(Detection::sharedMicros)
            .thenComparing(Detection::message)
            .thenComparing(BY_HYDROPHONE);

    private final Site site;
    private final Path folder;
    private final Consumer<String> warn;
    private final TableReader table;
    private final DetectionFile sorted;
    private long echoes;

    /**
     * Reads the whole table, or refuses it.
     *
     * @param folder for temporary files, which the caller deletes
     * @param warn takes a sentence on rows that are left out, and on clocks that are doubtful
     */
    public ArrivalTable(Path path, Site site, Path folder, Consumer<String> warn) throws IOException {
        this.site = site;
        this.folder = folder;
        this.warn = warn;
        table = new TableReader(site);
        DetectionFile rows = new DetectionFile(folder);
        try (DetectionFile.Writer out = rows.writer()) {
            table.read(path, out::writeEntry, warn);
        }
        sorted = onSharedClock(rows.sorted(BY_HYDROPHONE)).sorted(BY_SHARED_TIME);
    }

    /** Those of the site's hydrophones. */
    public long rows() {
        return table.rows();
    }

    /** The rows that were dropped as echoes. */
    public long echoes() {
        return echoes;
    }

    /** Gives each message to {@code use}, until the rows end or {@code unwanted} says so. */
    public void forEachMessage(Consumer<HeardMessage> use, BooleanSupplier unwanted) throws IOException {
        MessageGrouper grouper = new MessageGrouper(site, table.gives(ArrivalColumns.MESSAGE), use);
        try (DetectionFile.Reader in = sorted.reader()) {
            for (Detection row = in.readNext(); row != null && !unwanted.getAsBoolean(); row = in.readNext()) {
                grouper.accept(row);
            }
        }
        grouper.finish();
        if (grouper.ambiguousRows() > 0) {
            warn.accept(("Some rows fit two messages, as when a node pings again before its sound has crossed the "
                            + "site; the column message would settle them. Rows left out: %s.")
                    .formatted(grouper.ambiguousRows()));
        }
        if (grouper.repeatedRows() > 0) {
            warn.accept(("Some rows repeat a node's message at one hydrophone within a minute; if they are no copies "
                            + "or echoes, give each ping its own message. Rows left out: %s.")
                    .formatted(grouper.repeatedRows()));
        }
    }

    private DetectionFile onSharedClock(DetectionFile rows) throws IOException {
        boolean timed = table.gives(ArrivalColumns.MESSAGE) && table.gives(ArrivalColumns.MESSAGE_TIME);
        Optional<ClockAligner> aligner = site.beacons().isEmpty() || timed ? Optional.empty() : align(periods(rows));
        long[] leftOut = new long[site.hydrophones().size()];
        DetectionFile shared = new DetectionFile(folder);
        try (FirstRows in = new FirstRows(rows);
                DetectionFile.Writer out = shared.writer()) {
            for (Detection row = in.next(); row != null; row = in.next()) {
                if (aligner.isEmpty()) {
                    out.writeEntry(completed(row, timed ? row.sharedMicros() : row.micros(), 0));
                } else if (!writeAligned(row, aligner.get().clocksOf(row.hydrophone()), out)) {
                    leftOut[row.hydrophone()]++;
                }
            }
            echoes = in.echoes;
        }
        rows.delete();
        aligner.ifPresent(clocks -> report(clocks, leftOut));
        return shared;
    }

    private boolean writeAligned(Detection row, List<CoarseClock> clocks, DetectionFile.Writer out) {
        for (int period = 0; period < clocks.size(); period++) {
            CoarseClock clock = clocks.get(period);
            if (row.timeS() >= clock.fromS() && row.timeS() <= clock.toS()) {
                out.writeEntry(completed(row, row.micros() + Math.round(1e6 * clock.offsetS(row.timeS())), period));
                return true;
            }
        }
        return false;
    }

    /** Fills in what the row lacks. Each period between a clock's jumps is a run of its own. */
    private Detection completed(Detection row, long sharedMicros, int period) {
        TableReader.HydrophoneRows all = table.of(row.hydrophone());
        boolean hasOffset = !Double.isNaN(row.offsetS());
        Detection.Extras extras = row.extras();
        float uncertaintyS = extras.uncertaintyS();
        float roundingS = (float) (all.resolutionMicros / 1e6 / Math.sqrt(12));
        // No measurement is better than the rounding of the column from which the solver takes it.
        boolean rounded = (!hasOffset || site.beacons().isEmpty()) && all.resolutionMicros > 1;
        if (!(uncertaintyS > 0) || (rounded && uncertaintyS < roundingS)) {
            uncertaintyS = roundingS;
        }
        return new Detection(
                row.hydrophone(),
                row.node(),
                row.micros(),
                sharedMicros,
                hasOffset || period == 0 ? row.run() : row.run() + "/" + period,
                hasOffset ? row.offsetS() : (row.micros() - all.firstMicros) / 1e6,
                new Detection.Extras(extras.message(), extras.user(), extras.depthM(), uncertaintyS));
    }

    /** The pings of each hydrophone that has rows. */
    private List<Period> periods(DetectionFile rows) throws IOException {
        // A beacon's ping is sent before it is heard.
        double marginS = IntStream.range(0, site.hydrophones().size())
                .mapToDouble(hydrophone -> site.beacons().stream()
                        .mapToDouble(beacon -> travelS(beacon.name(), hydrophone))
                        .max()
                        .orElse(0))
                .max()
                .orElse(0);
        List<Period> periods = new ArrayList<>();
        try (FirstRows in = new FirstRows(rows)) {
            Detection row = in.next();
            while (row != null) {
                int hydrophone = row.hydrophone();
                try (PingWriter pings = new PingWriter(site, folder)) {
                    for (; row != null && row.hydrophone() == hydrophone; row = in.next()) {
                        pings.add(row.node(), row.timeS() - travelS(row.node(), hydrophone), key(row.message()));
                    }
                    TableReader.HydrophoneRows all = table.of(hydrophone);
                    periods.add(new Period(
                            hydrophone, pings.finish(), all.firstMicros / 1e6 - marginS - 1, all.lastMicros / 1e6 + 1));
                }
            }
        }
        return periods;
    }

    /** 0 for a node that is no beacon. */
    private double travelS(String node, int hydrophone) {
        OptionalInt beacon = site.beaconIndex(node);
        return beacon.isEmpty()
                ? 0
                : site.beacons()
                                .get(beacon.getAsInt())
                                .place()
                                .distanceM(site.hydrophones().get(hydrophone).place())
                        / site.soundSpeed().middleMps();
    }

    private static double key(String message) {
        if (message.isEmpty()) {
            return Pings.NO_KEY;
        }
        MessageDigest digest = Ids.digest();
        Ids.add(digest, message);
        return (double) (ByteBuffer.wrap(digest.digest()).getLong() | 1);
    }

    /** The shared clock is that of the first hydrophone with which enough others can be lined up. */
    private Optional<ClockAligner> align(List<Period> periods) throws IOException {
        if (periods.isEmpty()) {
            return Optional.empty();
        }
        for (Period first : periods) {
            ClockAligner aligner = new ClockAligner(site, folder, periods, first);
            if (aligner.hydrophones() >= Site.MIN_HYDROPHONES) {
                if (first.hydrophone() > 0) {
                    warn.accept("%s shares no beacon's pings with enough others, so times are by the clock of %s."
                            .formatted(nameOf(0), nameOf(first.hydrophone())));
                }
                return Optional.of(aligner);
            }
        }
        return Optional.of(new ClockAligner(site, folder, periods, periods.get(0)));
    }

    private void report(ClockAligner aligner, long[] leftOut) {
        aligner.doubts().forEach(warn);
        for (int hydrophone = 0; hydrophone < leftOut.length; hydrophone++) {
            int periods = aligner.clocksOf(hydrophone).size();
            if (periods == 0 && leftOut[hydrophone] > 0) {
                warn.accept(("The clock of %s could not be lined up, since it shares too few pings of a beacon with "
                                + "the others; check the beacons' names. Rows left out: %s.")
                        .formatted(nameOf(hydrophone), leftOut[hydrophone]));
            } else if (periods > 1 || leftOut[hydrophone] > 0) {
                warn.accept("The clock of %s jumps against the others. Periods lined up: %s. Rows left out: %s."
                        .formatted(nameOf(hydrophone), periods, leftOut[hydrophone]));
            }
        }
    }

    private String nameOf(int hydrophone) {
        return site.hydrophones().get(hydrophone).name();
    }

    /** Reads rows that are sorted by hydrophone, without their echoes. */
    private final class FirstRows implements AutoCloseable {
        private final DetectionFile.Reader in;
        private @Nullable Detection last;
        private long echoes;

        FirstRows(DetectionFile rows) throws IOException {
            in = rows.reader();
        }

        @Nullable
        Detection next() throws IOException {
            Detection row = in.readNext();
            for (; row != null && isEcho(row); row = in.readNext()) {
                echoes++;
            }
            Require.that(
                    row != null || echoes <= MAX_ECHOES_PER_PING * (table.rows() - echoes),
                    "Most rows follow another of the same node within 0.8 s, like echoes. If time holds a "
                            + "spreadsheet's count of days, format it as a date and time. If the nodes do ping so "
                            + "often, add the column message.");
            last = row;
            return row;
        }

        private boolean isEcho(Detection row) {
            return last != null
                    && row.hydrophone() == last.hydrophone()
                    && row.micros() - last.micros() < ECHO_MICROS
                    && row.node().equals(last.node())
                    && row.message().equals(last.message());
        }

        @Override
        public void close() throws IOException {
            in.close();
        }
    }
}
