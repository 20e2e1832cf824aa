package org.otolith.modem.stream;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.link.LinkLearner;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;

class SegmenterTest {
    private static final Geometry GEOMETRY = Geometry.of(Profile.DEFAULT);

    private static List<Segment> segments(int pass, LongStream arrivals) {
        PassState state = PassState.startingAt(0);
        arrivals.forEach(sample -> state.candidates.add(new Candidate(1, sample, 0, 1)));
        state.decided = Long.MAX_VALUE;
        return new Segmenter(
                        GEOMETRY,
                        EchoRule.of(ReceiverSettings.of(ReceiverKind.JOINT)),
                        pass,
                        3,
                        new LinkLearner(GEOMETRY.taps(), Kernels.best()))
                .takeComplete(state, Long.MAX_VALUE);
    }

    @Test
    void candidatesThatCollideShareASegment() {
        assertThat(segments(1, LongStream.of(1000, 2400, 4000)))
                .map(segment -> segment.candidates().size())
                .containsExactly(2, 1);
    }

    @ParameterizedTest
    @ValueSource(ints = {200, 700, 2000})
    void anyChainIsCutIntoBoundedPiecesThatOwnEachCandidateOnce(int maxGap) {
        long[] arrivals = new SplittableRandom(maxGap).longs(500, 1, maxGap).toArray();
        Arrays.parallelPrefix(arrivals, Long::sum);
        List<Segment> segments = segments(1, Arrays.stream(arrivals));
        assertThat(segments).allMatch(segment -> segment.samples().length() < 18 * GEOMETRY.packetSamples());
        for (long arrival : arrivals) {
            assertThat(segments)
                    .filteredOn(segment -> segment.core().contains(arrival))
                    .singleElement()
                    .satisfies(owner -> assertThat(owner.candidates())
                            .map(Candidate::sample)
                            .containsAll(Arrays.stream(arrivals)
                                    .filter(other -> Math.abs(other - arrival) < GEOMETRY.collisionSamples())
                                    .boxed()
                                    .toList()));
        }
    }

    @Test
    void theNextPassCutsElsewhere() {
        List<Segment> first = segments(1, LongStream.range(0, 100).map(i -> 500 * i));
        List<Segment> second = segments(2, LongStream.range(0, 100).map(i -> 500 * i));
        assertThat(first).hasSizeGreaterThan(3);
        for (Segment piece : first.subList(1, first.size())) {
            assertThat(second)
                    .allMatch(
                            other -> Math.abs(other.core().from() - piece.core().from()) > 3000);
        }
    }
}
