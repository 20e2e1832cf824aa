package org.otolith.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import org.otolith.cli.option.RecordingOptions;
import org.otolith.cli.sync.PacketFiles;
import org.otolith.cli.sync.SyncReport;
import org.otolith.cli.text.CliException;
import org.otolith.cli.text.Messages;
import org.otolith.engine.driver.Workers;
import org.otolith.engine.feed.Excerpts;
import org.otolith.engine.feed.InputPlanner;
import org.otolith.engine.node.NodeSet;
import org.otolith.engine.option.ProfileOption;
import org.otolith.engine.option.ReceiverOptions;
import org.otolith.engine.site.Site;
import org.otolith.engine.sync.ExcerptDecoder;
import org.otolith.engine.sync.Source;
import org.otolith.engine.sync.Synchronizer;
import org.otolith.engine.sync.TravelTimes;
import org.otolith.modem.check.Require;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.recording.folder.InputHints;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code otolith sync}. */
@Command(
        name = "sync",
        description = {
            "Finds each recorder's clock error from the packets that it shares with others.",
            "A FILE may also hold packets, as .jsonl or .csv from decode or tail."
        })
final class SyncCommand extends Subcommand {
    private static final int MAX_NAMES_LENGTH = 200;

    @Mixin
    private RecordingOptions recordings;

    @Option(
            names = {"-o", "--out"},
            paramLabel = "FILE",
            description = "Writes the table for --clocks here. By default to standard output.")
    private @Nullable Path output;

    @Option(
            names = "--keeps-time",
            paramLabel = "NAME",
            description = "The hydrophone whose clock is right. By default the site's first.")
    private @Nullable String keepsTime;

    @Option(
            names = "--max-search",
            paramLabel = "TIME",
            defaultValue = "12h",
            description = "The longest excerpt to decode in search of a recorder's first shared packets.")
    private Duration maxSearch = Duration.ZERO;

    @Mixin
    private ReceiverOptions receiverOptions;

    @Mixin
    private ProfileOption profile;

    @Override
    public Integer call() throws IOException {
        Messages messages = new Messages(err());
        if (recordings.lists()) {
            return recordings.list(profile.profile(), messages, out());
        }
        checkOptions();
        NodeSet nodes = config.nodes(profile.profile());
        Optional<Site> site = config.site();
        try (Workers workers = Workers.onAllCores()) {
            ReceiverSettings settings = nodes.addTo(receiverOptions.settings().withProfile(profile.profile()));
            List<Source> sources = sources(settings, workers, messages);
            Require.that(
                    sources.size() > 1,
                    "sync compares recorders, and the input has %s; give two or more.".formatted(sources.size()));
            Synchronizer.Result result = Synchronizer.run(
                    sources,
                    keeper(sources, site, messages),
                    new TravelTimes(site.orElse(null), nodes),
                    maxSearch.toMillis() / 1e3);
            SyncReport report = new SyncReport(sources, result);
            report.tell(messages);
            if (result.placed().size() == 1) {
                messages.warn("No recorder was placed, so no table was written.");
            } else if (output == null) {
                report.table().forEach(out()::println);
            } else {
                Files.write(output, report.table());
                messages.say("Wrote %s. Give it to decode or publish, with --clocks.".formatted(output));
            }
            return result.unplaced().isEmpty() ? messages.exitStatus(sources.size()) : CliException.FAILED;
        }
    }

    private void checkOptions() throws IOException {
        Require.that(!recordings.isStream(), "sync reads its input in parts, so it needs files; leave out '-'.");
        Require.inRange("max-search", maxSearch.toMillis() / 1e3, 1, 30 * 86_400);
        if (output != null) {
            // With the name left out, the first recording would be taken for it.
            Require.that(
                    output.toString().matches("(?is).*\\.(csv|txt)") && !Files.isDirectory(output),
                    "out is '%s'; give a file's name that ends in .csv.".formatted(output));
            Path folder = Objects.requireNonNull(output.toAbsolutePath().getParent());
            Require.that(
                    Files.isDirectory(folder) && Files.isWritable(folder),
                    "out is in %s, which is not a writable folder; name another.".formatted(folder));
            for (Path input : recordings.paths()) {
                Require.that(
                        !Files.exists(input) || !Files.exists(output) || !Files.isSameFile(input, output),
                        output + " is an input too; give the table another name.");
            }
        }
    }

    /** Files of packets come first, so that their name means them if a recording has the same. */
    private List<Source> sources(ReceiverSettings settings, Workers workers, Messages messages) throws IOException {
        PacketFiles packets = new PacketFiles();
        List<Path> audio = new ArrayList<>();
        for (Path path : recordings.paths()) {
            if (PacketFiles.holdsPackets(path)) {
                packets.read(path);
            } else {
                audio.add(path);
            }
        }
        List<Source> sources = new ArrayList<>(packets.sources());
        if (!audio.isEmpty()) {
            InputHints hints = recordings.fileHints();
            ExcerptDecoder decoder = new ExcerptDecoder(settings, workers, messages);
            InputPlanner.find(audio, hints, settings.profile(), messages)
                    .plan()
                    .recorders()
                    .forEach(recorder -> sources.add(decoder.sourceOf(new Excerpts(recorder, hints, messages))));
        }
        return sources;
    }

    private Source keeper(List<Source> sources, Optional<Site> site, Messages messages) {
        String name = keepsTime != null
                ? keepsTime
                : site.map(known -> known.hydrophones().get(0).name()).orElse(null);
        if (name == null) {
            Source likeliest = Synchronizer.likeliestKeeper(sources)
                    .orElseThrow(() -> CliException.wrongInput(
                            "No input has times; put a time in the files' names, even a wrong one."));
            messages.warn("Taking the clock of %s as right; --keeps-time names another.".formatted(likeliest.name()));
            return likeliest;
        }
        String names = sources.stream().map(Source::name).distinct().collect(Collectors.joining(", "));
        Source keeper = sources.stream()
                .filter(source ->
                        source.name().equals(name) || source.hydrophones().contains(name))
                .findFirst()
                .orElseThrow(() -> CliException.wrongInput(
                        "%s is to keep the time, but the input has only %s; give one of them to --keeps-time."
                                .formatted(name, StringUtils.abbreviate(names, MAX_NAMES_LENGTH))));
        Require.that(!keeper.isEmpty(), name + " has no times, so it cannot keep the time; give --keeps-time another.");
        messages.say(name + " keeps the time.");
        return keeper;
    }
}
