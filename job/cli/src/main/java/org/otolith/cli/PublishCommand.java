package org.otolith.cli;

import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.otolith.cli.client.BlockPublisher;
import org.otolith.cli.feed.NamedRecording;
import org.otolith.cli.feed.Pace;
import org.otolith.cli.option.RecordingOptions;
import org.otolith.cli.text.SafeText;
import org.otolith.modem.check.Require;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.receive.ComplexDemodulator;
import org.otolith.modem.waveform.Profile;
import org.otolith.pipeline.kafka.BrokerAdmin;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.option.ConfigOption;
import org.otolith.pipeline.option.KafkaOptions;
import org.otolith.pipeline.option.TopicOptions;
import org.otolith.pipeline.record.Block;
import org.otolith.pipeline.record.DownConverter;
import org.otolith.pipeline.record.Origin;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code otolith publish}. */
@Command(name = "publish", description = "Sends recordings to the samples topic.")
final class PublishCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private RecordingOptions recordings;

    @Option(names = "--realtime", description = "Send at the pace of a live hydrophone.")
    private boolean realtime;

    @Option(
            names = "--block-ms",
            paramLabel = "MS",
            description = "A block's length; less where a record would pass 1 MB.")
    private int blockMillis = 100;

    @Option(names = "--baseband", description = "Down-convert here, and send about an eighth of the bytes.")
    private boolean baseband;

    @Mixin
    private KafkaOptions kafkaOptions;

    @Mixin
    private TopicOptions topics;

    @Mixin
    ConfigOption config = new ConfigOption();

    @Override
    public Integer call() throws IOException, InterruptedException {
        Require.inRange("block-ms", blockMillis, 1, 10_000);
        recordings.check(Profile.DEFAULT);
        KafkaAccess kafka = kafkaOptions.namedOrLocal();
        BrokerAdmin.createMissingTopics(kafka, topics.layout());
        try (BlockPublisher publisher = new BlockPublisher(kafka)) {
            recordings.forEach(spec.commandLine().getErr(), recording -> publish(recording, publisher));
        }
        return 0;
    }

    private void publish(NamedRecording recording, BlockPublisher publisher) throws IOException, InterruptedException {
        ComplexDemodulator demodulator =
                new ComplexDemodulator(Profile.DEFAULT, recording.sampleRateHz(), Kernels.best());
        Map<Origin, DownConverter> converters = new HashMap<>();
        Pace pace = new Pace();
        Duration length = Duration.ofMillis(blockMillis);
        for (List<Block> blocks = recording.read(length); !blocks.isEmpty(); blocks = recording.read(length)) {
            if (realtime) {
                pace.await(blocks.get(0));
            }
            for (Block block : blocks) {
                publisher.send(
                        baseband
                                ? converters
                                        .computeIfAbsent(
                                                block.origin(), o -> new DownConverter(Profile.DEFAULT, demodulator))
                                        .convert(block)
                                : block);
            }
        }
        publisher.flush();
        String names = recording.origins().stream().map(Origin::hydrophone).collect(Collectors.joining(", "));
        spec.commandLine()
                .getErr()
                .printf(Locale.ROOT, "Published %.1f s of %s.%n", recording.seconds(), SafeText.of(names));
    }
}
