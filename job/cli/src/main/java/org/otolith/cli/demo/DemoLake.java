package org.otolith.cli.demo;

import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.otolith.cli.text.OutputFormat;
import org.otolith.cli.text.RecordPrinter;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Packets;
import org.otolith.engine.setting.ArraySet;
import org.otolith.modem.array.HydrophoneArray;
import org.otolith.modem.waveform.Payload;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Transmission;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;
import org.otolith.sim.channel.Arrival;
import org.otolith.sim.score.Score;

/** Six nodes around an array of three hydrophones, and the score of what was received from them. */
public final class DemoLake {
    static final List<String> HYDROPHONES = List.of("north", "east", "south");
    public static final ArraySet ARRAY = new ArraySet(List.of(HydrophoneArray.of("lake", HYDROPHONES)));

    /** Too faint for any one hydrophone. */
    private static final int FAR_USER = DemoNetwork.USERS;

    private static final double FAR_SNR_DB = -2;
    private static final double LOAD = 0.6;
    private static final Duration BLOCK = Duration.ofMillis(100);

    private final Scene scene;

    /** A lake to be scored, in which every message arrives. */
    public DemoLake(DemoNetwork network, double seconds, long seed) {
        this(network, seconds, seed, 0, false);
    }

    private DemoLake(DemoNetwork network, double seconds, long seed, double startS, boolean withSilences) {
        Scene drawn = new Scene(
                Scenario.randomAccess(DemoNetwork.USERS, LOAD)
                        .withHydrophones(HYDROPHONES.size())
                        .withClicksPerS(3),
                seconds,
                seed,
                network.profile());
        Map<Arrival, Payload> frames = new HashMap<>();
        for (int user = 1; user <= DemoNetwork.USERS; user++) {
            for (List<Arrival> message : messages(drawn, user)) {
                double timeS = startS + message.get(0).offsetS();
                boolean lost = withSilences && network.isOutOfRange(user, timeS);
                network.send(user, timeS, message.get(0).payload())
                        .filter(frame -> !lost)
                        .ifPresent(frame -> message.forEach(arrival -> frames.put(arrival, frame)));
            }
        }
        scene = drawn.only(frames::containsKey)
                .with(arrival -> arrival.withPayload(Objects.requireNonNull(frames.get(arrival))))
                .with(arrival -> arrival.user() == FAR_USER ? arrival.withSnrDb(FAR_SNR_DB) : arrival);
    }

    /** One of a row of lakes, each so long and numbered from 0, in which a node falls silent now and then. */
    static DemoLake inRow(DemoNetwork network, double seconds, long seed, long number) {
        return new DemoLake(network, seconds, seed + number, number * seconds, true);
    }

    /** A user's packets in order, each with its arrival at every hydrophone. */
    private static List<List<Arrival>> messages(Scene scene, int user) {
        List<List<Arrival>> byHydrophone = IntStream.range(0, HYDROPHONES.size())
                .mapToObj(h -> scene.truth().stream()
                        .filter(arrival -> arrival.user() == user && arrival.hydrophone() == h)
                        .toList())
                .toList();
        return IntStream.range(0, byHydrophone.get(0).size())
                .mapToObj(n -> byHydrophone.stream().map(heard -> heard.get(n)).toList())
                .toList();
    }

    public Scene scene() {
        return scene;
    }

    /** The recordings, as a run that starts now. */
    SceneFeed feed() {
        Instant now = Instant.now().truncatedTo(ChronoUnit.MICROS);
        return new SceneFeed(
                scene,
                HYDROPHONES.stream()
                        .map(name -> new Origin(name, "demo-" + now, now, null))
                        .toList(),
                BLOCK);
    }

    void printScore(List<Packet> packets, PrintWriter out) {
        Score score = Score.of(
                scene.truth().stream()
                        .filter(arrival -> arrival.user() != FAR_USER)
                        .toList(),
                packets.stream()
                        .filter(p -> p.getUser() != FAR_USER)
                        .map(p -> new Score.Decoded(
                                HYDROPHONES.indexOf(p.getHydrophone()),
                                p.getUser(),
                                Packets.payload(p),
                                p.getOffsetS()))
                        .toList());
        out.printf(
                Locale.ROOT,
                "%nRecovered %d of %d packets (%.1f %%) from the near users, %d of them rescued by cancellation. "
                        + "Invented: %d. Repeated: %d.%n",
                score.sent() - score.lost(),
                score.sent(),
                100 * (1 - score.frameErrorRate()),
                packets.stream()
                        .filter(p -> p.getRescued() && p.getUser() != FAR_USER)
                        .count(),
                score.invented(),
                score.repeated());
    }

    void printArrayScore(List<Transmission> transmissions, PrintWriter out) {
        List<Transmission> onlyTogether = transmissions.stream()
                .filter(t -> RecordPrinter.decodedAlone(t) == 0)
                .toList();
        Score score = Score.of(
                scene.truth().stream()
                        .filter(arrival -> arrival.hydrophone() == 0)
                        .toList(),
                transmissions.stream()
                        .map(t -> new Score.Decoded(0, t.getUser(), Packets.payload(t.getPayload()), t.getOffsetS()))
                        .toList());
        out.printf(
                "%nUser %s is far away. No single hydrophone could decode these packets; the array did:%n%n", FAR_USER);
        onlyTogether.stream()
                .filter(t -> t.getUser() == FAR_USER)
                .forEach(new RecordPrinter(out, OutputFormat.TABLE)::print);
        out.printf(
                "%nThe array has %s of %s transmissions, %s of them only by decoding together. "
                        + "Invented: %s. Repeated: %s.%n",
                score.sent() - score.lost(), score.sent(), onlyTogether.size(), score.invented(), score.repeated());
    }
}
