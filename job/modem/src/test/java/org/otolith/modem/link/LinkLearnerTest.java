package org.otolith.modem.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.otolith.modem.kernel.Kernels;

class LinkLearnerTest {
    private static final int TAPS = 828;
    private static final float ERROR = 1e-4f;
    private final LinkLearner learner = new LinkLearner(TAPS, Kernels.best());
    private final LinkMemory memory = new LinkMemory();
    private final RandomGenerator fading = new SplittableRandom(1);

    /** Twenty paths of a twentieth each on average, whose delays follow from the place. */
    private Sounding sounding(int user, long sample, long place, int shift) {
        float[] power = new float[TAPS];
        delays(place).forEach(delay -> power[delay + shift] = (float) fading.nextExponential() / 20);
        return new Sounding(user, sample, ArrivalKind.MAIN, 0, DelayProfile.of(new float[][] {power}, 1, ERROR));
    }

    private static IntStream delays(long place) {
        return new SplittableRandom(place).ints(200, 600).distinct().limit(20);
    }

    private void learn(Stream<Sounding> soundings) {
        soundings.forEach(memory.waiting::add);
        learner.learnBefore(memory, Long.MAX_VALUE);
    }

    private void assertRemembers(long place) {
        float[] power = new float[TAPS];
        LinkLearner.trusted(memory).get(0).profile().read(0, power);
        assertThat(IntStream.range(0, TAPS).filter(k -> power[k] > 0).toArray())
                .containsExactly(delays(place).sorted().toArray());
        assertThat(delays(place).mapToDouble(k -> power[k]).boxed()).allMatch(mean -> mean > 0.02 && mean < 0.1);
    }

    @Test
    void fadingPacketsThatAreTimedByOtherPathsGiveTheMeanProfile() {
        learn(Stream.of(sounding(1, 0, 5, 0), sounding(1, 1, 5, 0)));
        learn(IntStream.range(2, 30).mapToObj(i -> sounding(1, i, 5, fading.nextInt(-150, 150))));
        assertRemembers(5);
    }

    @Test
    void aNodeThatHasMovedIsLearntAnew() {
        learn(IntStream.range(0, 50).mapToObj(i -> sounding(1, i, i < 30 ? 5 : 6, 0)));
        assertRemembers(6);
    }

    @Test
    void aNodeThatRoamsIsNotTrusted() {
        learn(IntStream.range(0, 4).mapToObj(i -> sounding(1, i, i, 0)));
        assertThat(LinkLearner.trusted(memory)).isEmpty();
    }

    @Test
    void packetsAreLearntInTheirOwnOrderAndOnlyTheLatestUsersAreKept() {
        IntStream.range(0, 200).forEach(i -> memory.waiting.add(sounding(200 - i, 200 - i, i, 0)));
        learner.learnBefore(memory, 151);
        assertThat(memory.waiting).hasSize(50);
        assertThat(memory.links)
                .map(LinkProfile::user)
                .isEqualTo(IntStream.rangeClosed(151 - LinkLearner.MAX_LINKS, 150)
                        .boxed()
                        .toList());
    }
}
