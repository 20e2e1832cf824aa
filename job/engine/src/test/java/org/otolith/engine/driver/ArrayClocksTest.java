package org.otolith.engine.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.engine.Fixtures;
import org.otolith.engine.advice.Advisor;
import org.otolith.engine.array.BlockNotice;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.DownConverter;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Packets;
import org.otolith.engine.time.Micros;
import org.otolith.modem.array.HydrophoneArray;
import org.otolith.modem.baseband.ComplexDemodulator;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.waveform.Payload;
import org.otolith.modem.waveform.Profile;
import org.otolith.schemas.ReceptionInfo;
import org.otolith.schemas.Transmission;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;
import org.otolith.sim.channel.Arrival;

/** An array whose member h2 has a wrong clock, or whose blocks come out of step. */
class ArrayClocksTest {
    private static final Scene SCENE = new Scene(Scenario.randomAccess(3, 0.1).withHydrophones(3), 24, 1);
    private static final List<Block> BLOCKS = baseband(Fixtures.sideBySide(SCENE));
    private static final List<Arrival> SENT =
            SCENE.truth().stream().filter(sent -> sent.hydrophone() == 0).toList();

    private final List<Transmission> transmissions = new ArrayList<>();
    private final Map<String, Long> metrics = new HashMap<>();
    private List<String> said = List.of();

    /** Each test would otherwise demodulate the scene again. */
    private static List<Block> baseband(List<Block> blocks) {
        ComplexDemodulator demodulator = new ComplexDemodulator(Profile.DEFAULT, SCENE.sampleRateHz(), Kernels.best());
        Map<String, DownConverter> converters = new HashMap<>();
        return blocks.stream()
                .map(block -> converters
                        .computeIfAbsent(name(block), name -> new DownConverter(Profile.DEFAULT, demodulator))
                        .convert(block))
                .toList();
    }

    private static String name(Block block) {
        return block.origin().hydrophone();
    }

    private static double trueS(Block block) {
        return (double) block.firstSample() / block.sampleRateHz();
    }

    private static Block with(Block block, String run, double aheadS, boolean last) {
        Instant start = Fixtures.START.plusMillis(Math.round(1000 * aheadS));
        return new Block(
                new Origin(name(block), run, start, null),
                block.firstSample(),
                block.sampleRateHz(),
                block.encoding(),
                block.samples(),
                last,
                block.baseband());
    }

    private static List<Block> changed(UnaryOperator<Block> ofH2) {
        return BLOCKS.stream()
                .map(block -> name(block).equals("h2") ? ofH2.apply(block) : block)
                .toList();
    }

    private static List<Block> ahead(double aheadS) {
        return changed(block -> with(block, "run", aheadS, block.last()));
    }

    private static List<Block> sorted(List<Block> blocks, ToDoubleFunction<Block> turn) {
        return blocks.stream().sorted(Comparator.comparingDouble(turn)).toList();
    }

    private void receive(List<Block> blocks) {
        BlockReceiver receiver = new BlockReceiver(
                Fixtures.settings(ReceiverKind.JOINT),
                packet -> {},
                status -> {},
                Fixtures.array(3, HydrophoneArray.DEFAULT_MAX_DELAY),
                transmissions::add,
                new Workers(1),
                null);
        blocks.forEach(receiver::accept);
        receiver.finish();
        said = receiver.advisors().stream()
                .map(Advisor::summary)
                .flatMap(List::stream)
                .filter(sentence -> sentence.startsWith("The array"))
                .toList();
        receiver.advisors()
                .forEach(advisor -> advisor.counters().forEach((name, count) -> metrics.put(name, count.getAsLong())));
    }

    private static double timeS(Transmission transmission) {
        return (Micros.of(transmission.getTime()) - Micros.of(Fixtures.START)) / 1e6;
    }

    private static Payload payload(Transmission transmission) {
        return Packets.payload(transmission.getPayload());
    }

    private static boolean isTrue(Transmission transmission) {
        return SENT.stream()
                .anyMatch(sent -> sent.payload().equals(payload(transmission))
                        && Math.abs(sent.offsetS() - timeS(transmission)) < 0.1);
    }

    private static List<String> heardBy(Transmission transmission) {
        return transmission.getReceptions().stream()
                .map(ReceptionInfo::getHydrophone)
                .sorted()
                .toList();
    }

    private void assertEachOnceAtItsTime() {
        assertThat(transmissions)
                .hasSameSizeAs(SENT)
                .allMatch(ArrayClocksTest::isTrue)
                .map(ArrayClocksTest::payload)
                .doesNotHaveDuplicates();
    }

    @Test
    void aLiveMemberThatIsAheadClosesNoWindowOfTheOthers() {
        aLiveMemberWithAWrongClockIsLeftOutAndNamed(8, "8.0 s ahead of");
    }

    @ParameterizedTest
    @Tag("slow")
    @CsvSource({"-8, s behind", "3600, s ahead of", "-825681600, 9556.5 days behind"})
    void aLiveMemberWithAWrongClockIsLeftOutAndNamed(double aheadS, String words) {
        receive(ahead(aheadS));
        assertEachOnceAtItsTime();
        assertThat(transmissions).allMatch(sent -> heardBy(sent).equals(List.of("h0", "h1")));
        assertThat(said).anySatisfy(text -> assertThat(text).contains("'lake' leaves out h2", words, "the majority's"));
        assertThat(said).allMatch(text -> text.contains("out h2"));
        assertThat(metrics.get("leftOutMillis")).isCloseTo(24_000, within(200L));
    }

    @ParameterizedTest
    @ValueSource(doubles = {8, -3600})
    @Tag("slow")
    void aMemberWhoseClockJumpsAndComesBackIsUsedAgain(double aheadS) {
        receive(changed(block -> {
            int tenth = (int) Math.round(10 * trueS(block));
            int part = tenth < 40 ? 0 : tenth < 140 ? 1 : 2;
            return with(block, "run" + part, part == 1 ? aheadS : 0, block.last() || tenth == 39 || tenth == 139);
        }));
        assertEachOnceAtItsTime();
        assertThat(transmissions)
                .filteredOn(sent -> timeS(sent) < 3.5 || timeS(sent) > 14.5)
                .isNotEmpty()
                .allMatch(sent -> heardBy(sent).size() == 3);
        assertThat(said).singleElement().asString().contains("out h2");
    }

    @Test
    @Tag("slow")
    void theTimesThatAWrongClockGaveAloneAreDecodedAgainForTheMajority() {
        List<Block> blocks = new ArrayList<>(ahead(16));
        blocks.removeIf(block -> !name(block).equals("h2") && trueS(block) < 8);
        receive(blocks);
        assertThat(transmissions.stream().filter(ArrayClocksTest::isTrue).map(ArrayClocksTest::payload))
                .doesNotHaveDuplicates()
                .containsAll(SENT.stream()
                        .filter(sent -> sent.offsetS() > 8.1)
                        .map(Arrival::payload)
                        .toList());
    }

    @Test
    @Tag("slow")
    void ofTwoMembersTheOneThatDidNotJumpIsFollowed() {
        List<Block> blocks = new ArrayList<>(changed(block -> {
            int tenth = (int) Math.round(10 * trueS(block));
            return with(block, "run" + (tenth < 40), tenth < 40 ? 0 : 60, block.last() || tenth == 39);
        }));
        blocks.removeIf(block -> name(block).equals("h1"));
        receive(blocks);
        assertEachOnceAtItsTime();
        assertThat(said).singleElement().asString().contains("out h2", "No majority");
    }

    @Test
    @Tag("slow")
    void ofTwoMembersThatNeverAgreedTheNewerIsFollowed() {
        receive(ahead(-3600).stream().filter(block -> !name(block).equals("h1")).toList());
        assertEachOnceAtItsTime();
        assertThat(said).singleElement().asString().contains("out h2", "No majority");
    }

    @Test
    @Tag("slow")
    void cardsThatComeOneAfterAnotherAreLateAndNoClockIsBlamed() {
        receive(sorted(BLOCKS, block -> name(block).charAt(1)));
        assertEachOnceAtItsTime();
        assertThat(said).hasSize(2).allMatch(text -> text.contains("came after their time was decoded"));
        assertThat(metrics.get("leftOutMillis")).isZero();
    }

    @Test
    @Tag("slow")
    void aMajorityThatCatchesUpAfterAnOutageBlamesNoClock() {
        receive(sorted(
                BLOCKS,
                block -> name(block).equals("h2") || trueS(block) < 2
                        ? trueS(block)
                        : Math.max(trueS(block), 12 + trueS(block) / 4)));
        assertEachOnceAtItsTime();
        assertThat(metrics.get("leftOutMillis")).isZero();
    }

    /** Files come in the order of their times, so only the packets show the offset. */
    @ParameterizedTest
    @ValueSource(doubles = {8, -2})
    void aFileWithAWrongClockIsFoundByItsPackets(double aheadS) {
        receive(sorted(ahead(aheadS), block -> BlockNotice.of(block).range().fromMicros()));
        assertThat(transmissions).filteredOn(ArrayClocksTest::isTrue).hasSameSizeAs(SENT);
        double clearS = SENT.stream().mapToDouble(Arrival::offsetS).sorted().toArray()[2] + Math.max(0, -aheadS);
        assertThat(transmissions)
                .filteredOn(sent -> !isTrue(sent))
                .allMatch(second -> timeS(second) - aheadS < clearS + 0.1);
        assertThat(said).singleElement().asString().contains("out h2", "%.1f s".formatted(Math.abs(aheadS)), "sync");
        assertThat(metrics.get("leftOutTransmissions")).isEqualTo(2L * SENT.size() - transmissions.size());
    }
}
