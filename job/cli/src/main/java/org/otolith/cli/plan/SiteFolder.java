package org.otolith.cli.plan;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.otolith.cli.text.Csv;
import org.otolith.engine.layout.Layout;
import org.otolith.engine.option.ClockFile;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Station;
import org.otolith.modem.check.Require;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.recording.format.WavWriter;
import org.otolith.recording.metadata.FileNameTime;
import org.otolith.sim.Experiment;
import org.otolith.sim.HydrophoneSignal;

/** Writes a simulated site: the recorders' cards, the config file and node table that decode them, and the truth. */
public final class SiteFolder {
    private static final DateTimeFormatter FILE_TIME =
            DateTimeFormatter.ofPattern("_yyyyMMdd_HHmmss", Locale.ROOT).withZone(ZoneOffset.UTC);

    private final SitePlan plan;
    private final SiteScene scene;
    private final Path folder;

    public SiteFolder(SitePlan plan, double seconds, Path folder) {
        this.plan = plan;
        this.folder = folder;
        scene = SiteScene.ofCards(plan, seconds);
        for (int h = 0; h < hydrophones().size(); h++) {
            String name = hydrophones().get(h).name();
            Require.that(
                    name.matches("[\\p{L}\\p{N}][-_. \\p{L}\\p{N}]*")
                            && FileNameTime.in(stemOf(h), false)
                                    .filter(read -> read.recorder().equals(name))
                                    .isPresent(),
                    "A card's file cannot carry the hydrophone's name '%s'; give it one such as buoy-a."
                            .formatted(name));
        }
    }

    public int messages() {
        return scene.messages().size();
    }

    /**
     * Returns how many samples were clipped.
     *
     * @param profileFile the waveform's, unless that is the default
     */
    public long write(int sampleRateHz, Optional<Path> profileFile, DoubleConsumer progress) throws IOException {
        try (Experiment.Simulation simulation = scene.simulate(sampleRateHz)) {
            Require.that(
                    2 * simulation.scene().samples() <= WavWriter.MAX_DATA_BYTES,
                    "A card would pass the 4 GB that a WAV file holds; lower --seconds.");
            Files.createDirectories(folder.resolve("cards"));
            Files.createDirectories(folder.resolve("truth"));
            writeConfig(profileFile);
            writeNodes();
            writeMessages();
            writeClocks();
            writeStations();
            long clipped = 0;
            for (int h = 0; h < hydrophones().size(); h++) {
                clipped += writeCard(simulation, h, progress);
            }
            return clipped;
        }
    }

    private long writeCard(Experiment.Simulation simulation, int hydrophone, DoubleConsumer progress)
            throws IOException {
        HydrophoneSignal signal = simulation.signals().get(hydrophone);
        Path file = folder.resolve("cards").resolve(stemOf(hydrophone) + ".wav");
        return SimulatedWav.write(
                simulation.scene(),
                List.of(signal),
                file,
                share -> progress.accept((hydrophone + share) / hydrophones().size()));
    }

    private String stemOf(int hydrophone) {
        return hydrophones().get(hydrophone).name()
                + FILE_TIME.format(SiteScene.instant(scene.clock(hydrophone).shownStartS()));
    }

    private void writeConfig(Optional<Path> profileFile) throws IOException {
        StringBuilder config = new StringBuilder(plan.config()).append("nodes: nodes.csv\n");
        ReceiverSettings listener = plan.listener(ReceiverKind.JOINT);
        if (listener.maxSpeedMps() > ReceiverSettings.of(ReceiverKind.JOINT).maxSpeedMps()) {
            config.append("max-speed: ").append(listener.maxSpeedMps()).append('\n');
        }
        if (listener.maxEcho() != null) {
            config.append("max-echo: ").append(listener.maxEcho().toMillis()).append("ms\n");
        }
        if (profileFile.isPresent()) {
            Files.copy(profileFile.get(), folder.resolve("profile.yaml"));
            config.append("profile: profile.yaml\n");
        }
        Files.writeString(folder.resolve("otolith.yaml"), config);
    }

    private void writeNodes() throws IOException {
        writeTable(
                "nodes.csv",
                "user,name,layout,depth-field,expect-every,copies-within,parts",
                plan.nodes().all().stream()
                        .map(node -> Arrays.<@Nullable Object>asList(
                                node.user(),
                                node.name(),
                                node.layouts().all().stream().map(Layout::name).collect(Collectors.joining(";")),
                                node.depthField(),
                                timeOf(Objects.requireNonNull(node.expectEvery())),
                                node.copiesWithin().isZero() ? null : timeOf(node.copiesWithin()),
                                node.sending().parts() ? "true" : null)));
    }

    private void writeMessages() throws IOException {
        writeTable(
                "truth/messages.csv",
                "time,node,user,east_m,north_m,depth_m,packets,data",
                scene.messages().stream()
                        .map(message -> List.of(
                                SiteScene.instant(message.timeS()),
                                message.sender().node().name(),
                                message.user(),
                                metres(message.place().eastM()),
                                metres(message.place().northM()),
                                metres(message.place().depthM()),
                                message.packets().size(),
                                message.data().hex())));
    }

    /** As {@code --clocks} takes it. */
    private void writeClocks() throws IOException {
        List<List<Object>> rows = new ArrayList<>();
        for (int h = 0; h < hydrophones().size(); h++) {
            RecorderClock clock = scene.clock(h);
            for (double timeS : new double[] {clock.startS(), scene.seconds()}) {
                rows.add(List.of(
                        hydrophones().get(h).name(),
                        SiteScene.instant(clock.shownStartS() + clock.offsetS(timeS)),
                        SiteScene.instant(timeS)));
            }
        }
        writeTable("truth/clocks.csv", String.join(",", ClockFile.COLUMNS), rows.stream());
    }

    private void writeStations() throws IOException {
        List<List<Object>> rows = new ArrayList<>();
        for (int h = 0; h < hydrophones().size(); h++) {
            rows.add(stationRow(hydrophones().get(h).name(), scene.hydrophone(h)));
        }
        scene.beacons().forEach((name, mooring) -> rows.add(stationRow(name, mooring)));
        writeTable("truth/stations.csv", "name,east_m,north_m,depth_m", rows.stream());
    }

    private static List<Object> stationRow(String name, Mooring mooring) {
        Place centre = mooring.centre();
        return List.of(name, metres(centre.eastM()), metres(centre.northM()), metres(centre.depthM()));
    }

    private void writeTable(String file, String header, Stream<? extends List<? extends @Nullable Object>> rows)
            throws IOException {
        Files.write(
                folder.resolve(file),
                Stream.concat(Stream.of(header), rows.map(Csv::row)).toList());
    }

    private List<Station> hydrophones() {
        return plan.site().hydrophones();
    }

    private static String timeOf(Duration time) {
        return BigDecimal.valueOf(time.toMillis(), 3).stripTrailingZeros().toPlainString() + "s";
    }

    private static BigDecimal metres(double value) {
        return BigDecimal.valueOf(value).setScale(3, RoundingMode.HALF_EVEN);
    }
}
