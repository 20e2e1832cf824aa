package org.otolith.engine.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.engine.Fixtures;
import org.otolith.engine.Seeds;
import org.otolith.engine.array.ArrayStage;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Packets;
import org.otolith.modem.array.HydrophoneArray;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.recording.SampleEncoding;
import org.otolith.schemas.Packet;
import org.otolith.schemas.ReceptionInfo;
import org.otolith.schemas.Transmission;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;
import org.otolith.sim.channel.Arrival;
import org.otolith.sim.score.Score;

/** Hydrophones that decode together, through the job's stages. */
@Execution(ExecutionMode.CONCURRENT)
class ArraysTest {
    private static final int RATE_HZ = 192_000;
    private static final double UNHEARD_DB = -100;
    private static final ReceiverSettings SETTINGS = ReceiverSettings.of(ReceiverKind.JOINT)
            .withUsers(List.of(1, 2, 3, 4, 5, 6, 7, 8))
            .withMaxSpeedMps(0.5);

    private final List<Packet> packets = new ArrayList<>();
    private final List<Transmission> transmissions = new ArrayList<>();
    private double lateS;
    private int latePackets;

    private BlockReceiver receiver(int hydrophones, Duration maxDelay) {
        return new BlockReceiver(
                SETTINGS,
                packets::add,
                status -> {},
                Fixtures.array(hydrophones, maxDelay),
                new ArrayStage.Output() {
                    @Override
                    public void transmission(Transmission transmission) {
                        transmissions.add(transmission);
                    }

                    @Override
                    public void late(double seconds, int count) {
                        lateS += seconds;
                        latePackets += count;
                    }
                },
                new Workers(1),
                null);
    }

    private void receive(Scene scene, Duration maxDelay) {
        Fixtures.sideBySide(scene).forEach(receiver(scene.scenario().hydrophones(), maxDelay)::accept);
    }

    private static List<Payload> sent(Scene scene) {
        return scene.truth().stream()
                .filter(arrival -> arrival.hydrophone() == 0)
                .map(Arrival::payload)
                .toList();
    }

    private List<Payload> received() {
        return transmissions.stream()
                .map(transmission -> Packets.payload(transmission.getPayload()))
                .toList();
    }

    /** Each reception must be that very packet's arrival at that hydrophone. */
    private void assertReceptionsAreTrue(Scene scene) {
        assertThat(transmissions)
                .allSatisfy(transmission -> assertThat(transmission.getReceptions())
                        .allMatch(reception -> scene.truth().stream()
                                .anyMatch(new Score.Decoded(
                                        reception.getChannel(),
                                        transmission.getUser(),
                                        Packets.payload(transmission.getPayload()),
                                        reception.getOffsetS())::matches)));
    }

    @ParameterizedTest
    @Seeds({1, 2, 3})
    void packetsThatAreTooFaintEverywhereDecodeTogether(long seed) {
        Scene scene = Fixtures.faintScene(4, 10, seed);
        receive(scene, HydrophoneArray.DEFAULT_MAX_DELAY);
        assertThat(packets).hasSizeLessThan(sent(scene).size() / 4);
        assertThat(received()).containsExactlyInAnyOrderElementsOf(sent(scene));
        assertReceptionsAreTrue(scene);
        assertThat(transmissions.stream()
                        .flatMap(t -> t.getReceptions().stream())
                        .mapToDouble(ReceptionInfo::getSnrDb)
                        .average()
                        .orElseThrow())
                .isCloseTo(-2.5, within(1.0));
    }

    @Test
    void aPacketIsFoundOnlyByCancellingWhatAnotherHydrophoneDecoded() {
        // The first hydrophone hears seven users one by one. The second hears them all at once, on top of an eighth.
        Scene all = new Scene(Scenario.randomAccess(8, 1).withHydrophones(2), 4, 1);
        Map<Integer, Payload> firsts =
                all.truth().stream().collect(Collectors.toMap(Arrival::user, Arrival::payload, (a, b) -> a));
        Scene scene = all.with(a -> new Arrival(
                a.hydrophone(),
                a.user(),
                a.payload(),
                a.hydrophone() == 0 ? 1 + 0.13 * a.user() : 1.5 + 0.006 * a.user(),
                !a.payload().equals(firsts.get(a.user())) || (a.user() == 8 && a.hydrophone() == 0) ? UNHEARD_DB : 7,
                0));
        receive(scene, Duration.ofMillis(500));
        assertThat(packets).noneMatch(packet -> packet.getUser() == 8);
        assertThat(received()).containsExactlyInAnyOrderElementsOf(firsts.values());
        assertThat(transmissions)
                .filteredOn(t -> t.getUser() == 8)
                .flatMap(Transmission::getReceptions)
                .singleElement()
                .returns("h1", ReceptionInfo::getHydrophone)
                .returns(false, ReceptionInfo::getDecodedAlone);
    }

    /** One sender, every 0.3 s, with arrivals a second apart. A payload is its number over {@code repeats}. */
    private static Scene beacon(int repeats, double snrDb, long seed) {
        Scene random = new Scene(Scenario.randomAccess(1, 0.3).withHydrophones(3), 12, seed);
        List<Payload> order = sent(random);
        return random.with(a -> {
            int index = order.indexOf(a.payload());
            byte[] payload = new byte[Profile.DEFAULT.payloadBytes()];
            new Random(1).nextBytes(payload);
            payload[3] = (byte) (index / repeats);
            return new Arrival(
                    a.hydrophone(),
                    1,
                    Payload.of(payload),
                    0.5 + 0.3 * Math.min(index, 30) + 0.5 * a.hydrophone(),
                    index < 24 ? snrDb : UNHEARD_DB,
                    0);
        });
    }

    @ParameterizedTest
    @CsvSource({
        "1, 10, 1",
        "1, -1.5, 1",
        "1, -1.5, 2",
        "1, -1, 3",
        "1000, 10, 1",
        "1000, -1.5, 1",
        "1000, -1, 2",
        "2, -1.5, 1",
        "2, -1.5, 4"
    })
    void arrivalsASecondApartAreNeitherMixedUpNorMerged(int repeats, double snrDb, long seed) {
        Scene scene = beacon(repeats, snrDb, seed);
        receive(scene, Duration.ofMillis(1050));
        assertThat(received()).containsExactlyInAnyOrderElementsOf(sent(scene).subList(0, 24));
        assertReceptionsAreTrue(scene);
        assertThat(transmissions)
                .allSatisfy(t -> assertThat(t.getReceptions())
                        .allSatisfy(r -> assertThat(r.getOffsetS() - t.getOffsetS())
                                .isCloseTo(
                                        0.5
                                                * (r.getChannel()
                                                        - t.getReceptions()
                                                                .get(0)
                                                                .getChannel()),
                                        within(0.03))));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.001, 0.3})
    void aHydrophoneThatHearsOnlyNoiseMakesNothingWorse(double level) {
        List<Block> blocks = Fixtures.sideBySide(Fixtures.faintScene(3, 8, 1));
        blocks.forEach(receiver(3, HydrophoneArray.DEFAULT_MAX_DELAY)::accept);
        List<Transmission> without = List.copyOf(transmissions);
        transmissions.clear();
        BlockReceiver four = receiver(4, HydrophoneArray.DEFAULT_MAX_DELAY);
        RandomGenerator random = new SplittableRandom(1);
        for (Block block : blocks) {
            four.accept(block);
            if (block.origin().hydrophone().equals("h0")) {
                float[] noise = new float[block.count()];
                IntStream.range(0, noise.length).forEach(i -> noise[i] = (float) (level * random.nextGaussian()));
                four.accept(new Block(
                        new Origin("h3", "run", Fixtures.START, null),
                        block.firstSample(),
                        RATE_HZ,
                        SampleEncoding.INT16,
                        SampleEncoding.toInt16(noise),
                        block.last()));
            }
        }
        assertThat(transmissions).isNotEmpty().isEqualTo(without);
    }

    @Test
    void aDeadHydrophoneHoldsTheArrayUpOnlyForItsPatience() {
        Scene scene = Fixtures.faintScene(4, 16, 1);
        BlockReceiver receiver = receiver(5, HydrophoneArray.DEFAULT_MAX_DELAY);
        for (Block block : Fixtures.sideBySide(scene)) {
            receiver.accept(block);
            double nowS = (double) block.firstSample() / RATE_HZ;
            double dueS = nowS < 5.5 ? 0 : nowS - 3.5;
            assertThat(transmissions).hasSizeGreaterThanOrEqualTo((int) scene.truth().stream()
                    .filter(a -> a.hydrophone() == 0 && a.offsetS() < dueS)
                    .count());
        }
        receiver.finish();
        assertThat(received()).containsExactlyInAnyOrderElementsOf(sent(scene));
    }

    @ParameterizedTest
    @CsvSource({"4, 0", "60, 8"})
    void aLateHydrophoneIsWaitedForWithinThePatienceAndCountedBeyondIt(int lagS, double countedS) {
        Scene scene = new Scene(Scenario.randomAccess(3, 0.3).withHydrophones(3), 8, 1);
        List<Block> blocks = new ArrayList<>(Fixtures.unfinished(Fixtures.sideBySide(scene)));
        // The others go on, in silence.
        for (int second = 8; second < 8 + lagS; second++) {
            for (Block first : List.copyOf(blocks.subList(0, 2))) {
                blocks.add(new Block(
                        first.origin(),
                        (long) second * RATE_HZ,
                        RATE_HZ,
                        SampleEncoding.INT16,
                        ByteBuffer.allocate(2 * RATE_HZ),
                        false));
            }
        }
        blocks.sort(Comparator.comparingLong(
                block -> block.endSample() + (block.origin().hydrophone().equals("h2") ? (long) lagS * RATE_HZ : 0)));
        BlockReceiver receiver = receiver(3, HydrophoneArray.DEFAULT_MAX_DELAY);
        blocks.forEach(receiver::accept);
        IntStream.range(0, 3)
                .forEach(h -> receiver.accept(new Block(
                        new Origin("h" + h, "run", Fixtures.START, null),
                        (8L + (h == 2 ? 0 : lagS)) * RATE_HZ,
                        RATE_HZ,
                        SampleEncoding.INT16,
                        ByteBuffer.allocate(0),
                        true)));
        receiver.finish();
        assertThat(received()).containsExactlyInAnyOrderElementsOf(sent(scene));
        assertThat(transmissions).allMatch(t -> t.getReceptions().size() == (countedS == 0 ? 3 : 2));
        assertThat(lateS).isCloseTo(countedS, within(0.01));
        assertThat(latePackets).isEqualTo(countedS == 0 ? 0 : sent(scene).size());
        assertThat(packets).hasSize(scene.truth().size());
    }

    @Test
    void anOlderRecordingOrOneWithNoTimeMayFollowANewerOne() {
        Scene scene = Fixtures.faintScene(4, 5, 1);
        BlockReceiver receiver = receiver(4, HydrophoneArray.DEFAULT_MAX_DELAY);
        List<@Nullable Instant> starts = Arrays.asList(Fixtures.START, Fixtures.START.minusSeconds(3600), null, null);
        List<Block> blocks = Fixtures.sideBySide(scene);
        for (int run = 0; run < starts.size(); run++) {
            for (Block block : blocks) {
                receiver.accept(Fixtures.moved(
                        block,
                        new Origin(block.origin().hydrophone(), "run" + run, starts.get(run), null),
                        0,
                        block.last()));
            }
        }
        assertThat(transmissions)
                .hasSize(starts.size() * sent(scene).size())
                .map(Transmission::getId)
                .doesNotHaveDuplicates();
    }
}
