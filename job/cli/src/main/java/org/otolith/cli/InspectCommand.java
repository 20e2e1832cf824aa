package org.otolith.cli;

import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.otolith.cli.option.RecordingOptions;
import org.otolith.cli.text.BenchPacketPrinter;
import org.otolith.cli.text.Messages;
import org.otolith.cli.text.OutputFormat;
import org.otolith.engine.feed.Inputs;
import org.otolith.engine.option.ProfileOption;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.modem.check.Require;
import org.otolith.modem.inspect.BenchCheck;
import org.otolith.modem.inspect.BenchPacket;
import org.otolith.modem.inspect.SoundSurvey;
import org.otolith.modem.inspect.Verdict;
import org.otolith.modem.waveform.Profile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code otolith inspect}. */
@Command(
        name = "inspect",
        description = "Checks a node on the bench. Measures each packet of a recording, and says what to change.")
final class InspectCommand extends Subcommand {
    private static final Duration BLOCK = Duration.ofMillis(100);

    @Mixin
    private RecordingOptions recordings;

    @Option(
            names = "--format",
            paramLabel = "NAME",
            defaultValue = "table",
            description = "table, jsonl, csv, or labels for audacity or raven.")
    private OutputFormat format = OutputFormat.TABLE;

    @Mixin
    private ProfileOption profile;

    @Override
    public Integer call() throws IOException {
        format.checkForOtherRecords();
        Profile waveform = profile.profile();
        Messages messages = new Messages(err());
        if (recordings.lists()) {
            return recordings.list(waveform, messages, out());
        }
        try (Inputs inputs = recordings.open(waveform, messages)) {
            Require.that(
                    !format.isLabels() || inputs.instruments() <= 1,
                    "Labels of several recorders do not fit one track; inspect one recorder at a time.");
            if (inputs.instruments() > 0) {
                BenchPacketPrinter printer = new BenchPacketPrinter(out(), format, waveform);
                Session session = new Session(waveform, printer, messages);
                inputs.readInTurn(BLOCK, (instrument, file, startS) -> printer.file(file, startS), block -> {
                    session.accept(block);
                    return !out().checkError();
                });
                session.finish();
            }
            return messages.exitStatus(inputs.instruments());
        }
    }

    /** One hydrophone's counts, over all its runs. */
    private static final class Tally {
        final SoundSurvey survey;
        long packets;
        long good;

        Tally(Profile profile) {
            survey = new SoundSurvey(profile);
        }
    }

    /** An open run, with the origins of the samples that it still holds, by their time in the run. */
    private record Run(BenchCheck.SampleStream stream, NavigableMap<Double, Origin> origins) {}

    /** Gives each hydrophone's blocks to its own stream. */
    private static final class Session {
        private final Profile profile;
        private final BenchCheck check;
        private final BenchPacketPrinter printer;
        private final Messages messages;
        private final Map<String, Tally> tallies = new LinkedHashMap<>();
        private final Map<String, Run> runs = new HashMap<>();

        Session(Profile profile, BenchPacketPrinter printer, Messages messages) {
            this.profile = profile;
            this.printer = printer;
            this.messages = messages;
            check = new BenchCheck(profile);
        }

        void accept(Block block) {
            String hydrophone = block.origin().hydrophone();
            if (block.count() == 0) {
                // Such a block only marks a run's end, and names no file.
                end(hydrophone);
                return;
            }
            Run open = runs.get(hydrophone);
            if (open != null && open.stream.nextSample() != block.firstSample()) {
                end(hydrophone);
            }
            Run run = runs.computeIfAbsent(hydrophone, name -> start(block));
            double startS = (double) block.firstSample() / block.sampleRateHz();
            run.origins.put(startS, block.origin());
            run.stream.accept(block.encoding().decode(block.samples()));
            run.origins
                    .headMap(startS - check.maxLagS() - BLOCK.toMillis() / 1000.0)
                    .clear();
            if (block.last()) {
                end(hydrophone);
            }
        }

        private Run start(Block block) {
            Tally tally = tallies.computeIfAbsent(block.origin().hydrophone(), name -> new Tally(profile));
            NavigableMap<Double, Origin> origins = new TreeMap<>();
            return new Run(
                    check.listen(
                            block.sampleRateHz(),
                            block.firstSample(),
                            tally.survey,
                            packet -> print(packet, origins, tally)),
                    origins);
        }

        private void print(BenchPacket packet, NavigableMap<Double, Origin> origins, Tally tally) {
            Origin origin = Objects.requireNonNullElse(origins.floorEntry(packet.offsetS()), origins.firstEntry())
                    .getValue();
            Verdict verdict = Verdict.of(packet);
            tally.packets++;
            tally.good += verdict.isGood() ? 1 : 0;
            messages.aside(() -> printer.print(origin, packet, verdict));
        }

        private void end(String hydrophone) {
            Run run = runs.remove(hydrophone);
            if (run != null) {
                run.stream.finish();
            }
        }

        void finish() {
            tallies.forEach((hydrophone, tally) -> {
                end(hydrophone);
                if (tally.packets == 0) {
                    messages.warn("%s holds no packet. %s".formatted(hydrophone, tally.survey.describe()));
                } else {
                    long bursts = tally.survey.bursts();
                    messages.say("%s: Packets: %d. Good: %d.%s"
                            .formatted(
                                    hydrophone,
                                    tally.packets,
                                    tally.good,
                                    bursts == 0 ? "" : " Bursts with no user's pilot: " + bursts + "."));
                }
            });
        }
    }
}
