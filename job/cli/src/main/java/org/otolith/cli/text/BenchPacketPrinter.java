package org.otolith.cli.text;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.record.Origin;
import org.otolith.modem.inspect.BenchPacket;
import org.otolith.modem.inspect.Verdict;
import org.otolith.modem.waveform.Profile;

/** Prints the rows of {@code inspect}, in each format. */
public final class BenchPacketPrinter {
    private static final List<String> FIELDS = List.of(
            "hydrophone",
            "file",
            "offset_s",
            "user",
            "decoded",
            "clock_ppm",
            "mirrored",
            "snr_db",
            "distortion_db",
            "tilt_db",
            "sag_db",
            "payload",
            "verdict");

    /** The table leaves out the file and the payload, to make room for the verdict. */
    private static final String ROW = "%1$-16s %3$9s %4$4s %5$-7s %6$9s %7$-8s %8$6s %9$13s %10$7s %11$6s  %13$s";

    private final PrintWriter out;
    private final OutputFormat format;
    private final @Nullable Labels labels;
    private boolean headed;

    public BenchPacketPrinter(PrintWriter out, OutputFormat format, Profile profile) {
        this.out = out;
        this.format = format;
        labels = format.isLabels() ? new Labels(format, profile, out, Optional.empty()) : null;
        if (format == OutputFormat.CSV) {
            out.println(Csv.row(FIELDS));
        }
    }

    /** A recorder's next file begins, so far into its run. */
    public void file(String file, double startS) throws IOException {
        if (labels != null) {
            labels.begin("", file, startS);
        }
    }

    public void print(Origin origin, BenchPacket packet, Verdict verdict) {
        Origin.Source source = Objects.requireNonNull(origin.source());
        double offsetS = packet.offsetS() - source.startS();
        if (labels != null) {
            String text = "user %d: %s".formatted(packet.user(), verdict.text());
            labels.print(new Labels.Label(source.file(), source.channel(), offsetS, packet.snrDb(), text));
            return;
        }
        Optional<BenchPacket.Content> content = packet.content();
        List<@Nullable Object> values = Arrays.asList(
                origin.hydrophone(),
                source.file(),
                rounded(offsetS, 4),
                packet.user(),
                content.isPresent(),
                rounded(packet.clockPpm(), 0),
                content.map(BenchPacket.Content::mirrored).orElse(null),
                rounded(packet.snrDb(), 1),
                content.map(known -> rounded(known.distortionDb(), 1)).orElse(null),
                rounded(packet.tiltDb(), 1),
                rounded(packet.sagDb(), 1),
                content.map(known -> known.payload().hex()).orElse(null),
                verdict.text());
        if (format == OutputFormat.TABLE && !headed) {
            out.println(ROW.formatted(FIELDS.toArray()));
            headed = true;
        }
        out.println(
                switch (format) {
                    case CSV -> Csv.row(values);
                    case JSONL -> json(values);
                    default ->
                        ROW.formatted(
                                values.stream().map(BenchPacketPrinter::cell).toArray());
                });
    }

    private static String json(List<@Nullable Object> values) {
        Map<String, @Nullable Object> named = new LinkedHashMap<>();
        for (int i = 0; i < FIELDS.size(); i++) {
            named.put(FIELDS.get(i), values.get(i));
        }
        return JsonNodeFactory.instance.pojoNode(named).toString();
    }

    private static String cell(@Nullable Object value) {
        if (value instanceof Boolean yes) {
            return yes ? "yes" : "no";
        }
        return SafeText.of(Objects.toString(value, "-"));
    }

    private static BigDecimal rounded(double value, int decimals) {
        return new BigDecimal(RecordPrinter.fixed(value, decimals));
    }
}
