package org.otolith.cli.demo;

import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.otolith.cli.text.OutputFormat;
import org.otolith.cli.text.RecordPrinter;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Packets;
import org.otolith.engine.setting.ArraySet;
import org.otolith.engine.site.Place;
import org.otolith.engine.site.Station;
import org.otolith.modem.array.HydrophoneArray;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Position;
import org.otolith.schemas.Transmission;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;
import org.otolith.sim.channel.Arrival;
import org.otolith.sim.score.Score;

/** Moored nodes and swimming tags around an array of hydrophones, and the score of what was received from them. */
public final class DemoLake {
    static final List<String> HYDROPHONES =
            DemoNetwork.HYDROPHONES.stream().map(Station::name).toList();
    public static final ArraySet ARRAY = new ArraySet(List.of(HydrophoneArray.of("lake", HYDROPHONES)));

    /** Too faint for any one hydrophone. */
    private static final int FAR_USER = 6;

    private static final double FAR_SNR_DB = -2;

    /** The tags' rests bring it down to 0.6: many collisions, and yet light enough for a laptop. */
    private static final double LOAD = 0.72;

    /** A tag saves its battery, and rests for so many packets' lengths after each message. */
    private static final int TAG_REST_PACKETS = 10;

    /** From any node to any hydrophone. */
    private static final double MAX_TRAVEL_S = 0.1;

    private static final Duration BLOCK = Duration.ofMillis(100);

    private final DemoNetwork network;
    private final double startS;
    private final Scene scene;

    /** Each message as it leaves its node. */
    private final List<Arrival> sent = new ArrayList<>();

    /** A lake to be scored, in which every message arrives. */
    public DemoLake(DemoNetwork network, double seconds, long seed) {
        this(network, seconds, seed, 0, false);
    }

    private DemoLake(DemoNetwork network, double seconds, long seed, double startS, boolean withSilences) {
        this.network = network;
        this.startS = startS;
        Scene drawn = new Scene(
                Scenario.randomAccess(DemoNetwork.USERS, LOAD)
                        .withHydrophones(HYDROPHONES.size())
                        .withClicksPerS(3),
                seconds,
                seed,
                network.profile());
        Map<Arrival, Arrival> placed = new HashMap<>();
        for (int user = 1; user <= DemoNetwork.USERS; user++) {
            double restS = DemoNetwork.swims(user)
                    ? TAG_REST_PACKETS * network.profile().packetSeconds()
                    : 0;
            double nextS = 0;
            for (List<Arrival> message : messages(drawn, user)) {
                double sentS = message.get(0).offsetS();
                if (sentS < nextS) {
                    continue;
                }
                nextS = sentS + restS;
                Optional<Payload> frame =
                        network.send(user, startS + sentS, message.get(0).payload());
                if (frame.isPresent() && !(withSilences && network.isOutOfRange(user, startS + sentS))) {
                    sent.add(new Arrival(0, user, frame.get(), sentS, 0, 0));
                    message.forEach(arrival -> placed.put(arrival, place(arrival, frame.get(), sentS)));
                }
            }
        }
        scene = drawn.only(placed::containsKey).with(arrival -> Objects.requireNonNull(placed.get(arrival)));
    }

    /** The simulator draws a link's echoes and level. Its travel time and speed come from where the node is. */
    private Arrival place(Arrival drawn, Payload frame, double sentS) {
        Place hydrophone = DemoNetwork.HYDROPHONES.get(drawn.hydrophone()).place();
        double packetS = network.profile().packetSeconds();
        double distanceM = placeOf(drawn.user(), sentS).distanceM(hydrophone);
        double closingMps = (distanceM - placeOf(drawn.user(), sentS + packetS).distanceM(hydrophone)) / packetS;
        return new Arrival(
                drawn.hydrophone(),
                drawn.user(),
                frame,
                sentS + distanceM / Profile.SOUND_SPEED_MPS,
                drawn.user() == FAR_USER ? FAR_SNR_DB : drawn.snrDb(),
                drawn.speedMps() + closingMps);
    }

    /** Where a node truly is, so long after this lake's start. */
    Place placeOf(int user, double offsetS) {
        return network.placeOf(user, startS + offsetS);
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

    /** The recordings, as one run. */
    SceneFeed feed(Instant start) {
        return new SceneFeed(
                scene,
                HYDROPHONES.stream()
                        .map(name -> new Origin(name, "demo-" + start, start, null))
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
                sent,
                transmissions.stream()
                        .map(t -> new Score.Decoded(0, t.getUser(), Packets.payload(t.getPayload()), t.getOffsetS()))
                        .toList(),
                MAX_TRAVEL_S);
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

    /** Takes the time at which the recordings start. */
    void printPositionScore(List<Position> positions, Instant start, PrintWriter out) {
        List<Position> ofTags = positions.stream()
                .filter(position -> DemoNetwork.swims(Objects.requireNonNull(position.getUser())))
                .toList();
        double[] missesM = ofTags.stream()
                .mapToDouble(position -> missM(position, start))
                .sorted()
                .toArray();
        out.printf(
                "%nThe swimming tags sent %s messages, and %s of them got a position.",
                sent.stream()
                        .filter(message -> DemoNetwork.swims(message.user()))
                        .count(),
                ofTags.size());
        if (missesM.length > 0) {
            out.printf(
                    Locale.ROOT,
                    " Half are within %.2f m of the truth, and %d are within their stated error.",
                    missesM[missesM.length / 2],
                    ofTags.stream()
                            .filter(position -> missM(position, start) <= position.getErrorM())
                            .count());
        }
        out.println();
    }

    private double missM(Position position, Instant start) {
        double offsetS = Duration.between(start, position.getTime()).toNanos() / 1e9;
        return placeOf(Objects.requireNonNull(position.getUser()), offsetS)
                .horizontalDistanceM(new Place(position.getEastM(), position.getNorthM(), 0));
    }
}
