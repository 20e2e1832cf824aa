package org.otolith.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.kafka.common.acl.AclOperation;
import org.otolith.cli.client.BasebandConverters;
import org.otolith.cli.client.BlockPublisher;
import org.otolith.cli.option.ClockOption;
import org.otolith.cli.option.RecordingOptions;
import org.otolith.cli.text.CliException;
import org.otolith.cli.text.Clipping;
import org.otolith.cli.text.Messages;
import org.otolith.engine.clock.ClockTable;
import org.otolith.engine.feed.FolderFeed;
import org.otolith.engine.feed.Inputs;
import org.otolith.engine.option.ProfileOption;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.BlockDecoder;
import org.otolith.engine.record.Ids;
import org.otolith.engine.setting.ArraySet;
import org.otolith.engine.site.Site;
import org.otolith.modem.baseband.ClipCounter;
import org.otolith.modem.check.Require;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.waveform.Profile;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.BrokerException;
import org.otolith.pipeline.kafka.BrokerWait;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.kafka.TopicLayout;
import org.otolith.pipeline.option.KafkaOptions;
import org.otolith.pipeline.option.TopicOptions;
import org.otolith.recording.folder.InputHints;
import org.otolith.recording.follow.FolderFollower;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code otolith publish}. */
@Command(name = "publish", description = "Sends recordings, or a live input, to the samples topic.")
final class PublishCommand extends Subcommand {
    /** A live source cannot be asked to start again, so it waits this long for its first broker. */
    private static final Duration FIRST_CONTACT = Duration.ofSeconds(90);

    private static final Duration PAUSE = Duration.ofMillis(500);

    private static final int NAMES_SHOWN = 8;
    private static final int JOURNAL_ID_BYTES = 8;

    @Mixin
    private RecordingOptions recordings;

    @Mixin
    private ClockOption clocks;

    @Option(names = "--realtime", description = "Send at the pace of a live hydrophone.")
    private boolean realtime;

    @Option(names = "--follow", description = "Go on with the files that a recorder adds to the folder.")
    private boolean follow;

    @Option(names = "--data-dir", paramLabel = "DIR", description = "Where --follow notes what it has sent.")
    private Path dataDir = Path.of("otolith-data");

    @Option(
            names = "--block-ms",
            paramLabel = "MS",
            description = "A block's length; less where a record would pass 1 MB.")
    private int blockMillis = 100;

    @Option(names = "--baseband", description = "Down-convert here, and send about an eighth of the bytes.")
    private boolean baseband;

    @Mixin
    private ProfileOption profileOption;

    @Mixin
    private KafkaOptions kafkaOptions;

    @Mixin
    private TopicOptions topics;

    @Override
    public Integer call() throws IOException, InterruptedException {
        Require.inRange("block-ms", blockMillis, 1, 10_000);
        Profile profile = profileOption.profile();
        KafkaAccess kafka = kafkaOptions.namedOrLocal();
        TopicLayout layout = topics.layout();
        Messages messages = new Messages(err());
        Sending sending = new Sending(config.arrays(), clocks.table(), new BasebandConverters(profile), messages);
        if (recordings.lists()) {
            return recordings.list(profile, messages, out());
        }
        if (follow) {
            follow(kafka, layout, profile, sending);
        }
        try (Inputs inputs = recordings.open(profile, messages)) {
            if (inputs.instruments() > 0) {
                prepareTopic(kafka, layout, messages);
                publish(inputs, kafka, sending);
            }
            if (inputs.endedUnexpectedly()) {
                messages.warn("The live input has ended, so nothing more is heard; check its source. "
                        + "arecord ends a WAV at 2 GiB, and goes on with '-t raw'.");
                return CliException.FAILED;
            }
            return messages.exitStatus(inputs.instruments());
        }
    }

    private record Sending(ArraySet arrays, ClockTable clocks, BasebandConverters converters, Messages messages) {}

    private void follow(KafkaAccess kafka, TopicLayout layout, Profile profile, Sending sending)
            throws IOException, InterruptedException {
        Messages messages = sending.messages();
        List<Path> folders = recordings.folders();
        InputHints hints = recordings.fileHints();
        Require.that(hints.start().isEmpty(), "A folder that grows has no fixed first file; leave out --start.");
        // Another topic has had none of the files.
        MessageDigest journal = Ids.digest();
        Ids.add(journal, BrokerWait.forEver(kafka, messages::say, broker -> {
            broker.prepare(Topic.SAMPLES, AclOperation.WRITE, layout);
            return broker.samplesTopicId();
        }));
        for (Path folder : folders) {
            Ids.add(journal, folder.toRealPath().toString());
        }
        Path journalFile = dataDir.resolve("follow-" + Ids.finish(journal, JOURNAL_ID_BYTES) + ".jsonl");
        try (BlockPublisher publisher = new BlockPublisher(kafka)) {
            FolderFeed feed = new FolderFeed(hints, profile, messages, inputs -> send(inputs, publisher, sending));
            try (FolderFollower follower = new FolderFollower(folders, hints, journalFile, feed, messages)) {
                publisher.tellOfOutages(messages::warn);
                messages.say("Following; %s keeps what has been sent. Ctrl-C stops.".formatted(journalFile));
                follower.follow();
            }
        }
    }

    private void prepareTopic(KafkaAccess kafka, TopicLayout layout, Messages messages) throws InterruptedException {
        long deadlineNanos = System.nanoTime() + FIRST_CONTACT.toNanos();
        for (boolean first = true; ; first = false) {
            try (BrokerAdmin broker = new BrokerAdmin(kafka)) {
                broker.prepare(Topic.SAMPLES, AclOperation.WRITE, layout);
                return;
            } catch (BrokerException e) {
                if (!recordings.isStream() || !e.isAway() || System.nanoTime() - deadlineNanos > 0) {
                    throw e;
                }
                if (first) {
                    messages.warn(e.getMessage() + " The input is held for %s s.".formatted(FIRST_CONTACT.toSeconds()));
                }
                Thread.sleep(PAUSE.toMillis());
            }
        }
    }

    private void publish(Inputs inputs, KafkaAccess kafka, Sending sending) throws IOException, InterruptedException {
        Set<String> names;
        try (BlockPublisher publisher = new BlockPublisher(kafka)) {
            publisher.tellOfOutages(sending.messages()::warn);
            names = send(inputs, publisher, sending);
        }
        String who = names.isEmpty() || names.size() > NAMES_SHOWN
                ? names.size() + " hydrophones"
                : String.join(", ", names);
        sending.messages().say(String.format(Locale.ROOT, "Published %.1f s of %s.", inputs.secondsRead(), who));
    }

    /** Returns the hydrophones' names, once the broker has every block. */
    private Set<String> send(Inputs inputs, BlockPublisher publisher, Sending sending)
            throws IOException, InterruptedException {
        clocks.apply(sending.clocks(), inputs, sending.messages());
        Set<String> names = new LinkedHashSet<>();
        Clipping clipping = new Clipping();
        ClipCounter clipCounter = new ClipCounter(Kernels.best().algebra());
        BlockDecoder decoder = new BlockDecoder();
        Predicate<Block> send = block -> {
            String name = block.origin().hydrophone();
            names.add(name);
            clipping.add(
                    name,
                    (double) clipCounter.count(decoder.passband(block, 0)) / block.sampleRateHz(),
                    block.seconds());
            publisher.send(
                    sending.arrays().keyOf(name),
                    baseband ? sending.converters().convert(block) : block);
            return true;
        };
        // A job that keeps up can place a message only if its arrivals come together.
        boolean maybeASite =
                inputs.sharesAClock() && inputs.instruments() > 1 && inputs.instruments() <= Site.MAX_HYDROPHONES;
        if (realtime || maybeASite || !sending.arrays().isEmpty()) {
            inputs.readSideBySide(Duration.ofMillis(blockMillis), realtime, send);
        } else {
            inputs.readInTurn(Duration.ofMillis(blockMillis), (instrument, file, startS) -> {}, send);
        }
        publisher.flush();
        clipping.report(sending.messages());
        return names;
    }
}
