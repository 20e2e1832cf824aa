package org.otolith.modem.collision;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.otolith.modem.PlantedSignal;
import org.otolith.modem.TestSignal;
import org.otolith.modem.detect.WeightedDetector;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.track.Track;
import org.otolith.modem.track.TrackSteps;

class CollisionTest {
    private static final int LEAD = PlantedSignal.LEAD;
    private static final int LENGTH = 8000;
    private static final long START = 1_000_000;
    private static final SampleRange ALL = new SampleRange(START, START + LENGTH);
    private static final ReceiverSettings SETTINGS =
            ReceiverSettings.of(ReceiverKind.JOINT).withUsers(List.of(1, 2, 3));
    private final TrackSteps steps = new TrackSteps(PlantedSignal.PROFILE, Kernels.best());
    private final TrackAdmission admission = new TrackAdmission(steps, EchoRule.of(SETTINGS));
    private final ResidualSearch search = new ResidualSearch(new WeightedDetector(SETTINGS, Kernels.best()));

    private static SegmentResult result(Collision collision) {
        return new ResultBuilder(collision, EchoRule.of(SETTINGS)).build();
    }

    private static Candidate candidate(int user, int at, float strength) {
        return new Candidate(user, START + at, 0, strength);
    }

    private Collision collision(PlantedSignal planted, SampleRange core, Candidate... candidates) {
        return admission.open(new Segment(core, START, planted.samples, List.of(candidates), List.of(), List.of()));
    }

    @Test
    void aWeakPacketIsRescuedAndTheRegeneratedSignalsAreThePlantedOnes() {
        PlantedSignal.Path strong = new PlantedSignal.Path(LEAD, 0.03, 0);
        PlantedSignal.Path weak = new PlantedSignal.Path(LEAD + 100, 0, 0.006);
        PlantedSignal planted = new PlantedSignal(LENGTH).packet(1, strong).packet(2, weak);
        ComplexArray left = planted.samples.copy();
        Collision collision =
                collision(planted.noise(4e-6, 1), ALL, candidate(2, LEAD + 100, 20), candidate(1, LEAD, 300));
        collision.sweep();
        collision.sweep();

        List<SegmentResult.Regenerated> found = result(collision).regenerated();
        assertThat(found)
                .map(one -> one.packet().payload())
                .containsExactly(TestSignal.payload(1), TestSignal.payload(2));
        assertThat(found).map(one -> one.packet().rescued()).containsExactly(false, true);
        found.forEach(one -> left.add(
                one.signal(),
                (int) (PlantedSignal.GEOMETRY.spanStart(one.packet().sample()) - START),
                -1));
        assertThat(left.meanPower(LEAD, LEAD + 1300)).isLessThan(4e-6);
        assertThat(found.get(0).packet().measurements().levelDbfs()).isCloseTo(-30.46f, within(0.2f));
    }

    @Test
    void anUpdateChangesEachNeighbourByItsShareOfTheOverlap() {
        PlantedSignal planted = new PlantedSignal(LENGTH)
                .packet(1, new PlantedSignal.Path(2000, 1, 0))
                .noise(0.1, 2);
        int reach = PlantedSignal.GEOMETRY.collisionSamples();
        Collision collision = collision(
                planted,
                ALL,
                candidate(1, 2000, 300),
                candidate(2, 2000 - reach / 4, 30),
                candidate(3, 2000 + 3 * reach / 4, 20),
                candidate(2, 2000 + reach, 10));
        List<Track> resting = collision.tracks().subList(1, 4);
        // So far under zero, what they are given does not make them due.
        resting.forEach(track -> {
            track.schedule.woken = false;
            track.schedule.residualChange = -1000;
        });
        collision.sweep();

        List<Float> given = resting.stream()
                .map(track -> track.schedule.residualChange + 1000)
                .toList();
        assertThat(given.get(1)).isGreaterThan(1);
        assertThat(given.get(0) / given.get(1)).isCloseTo(3, withinPercentage(1));
        assertThat(given.get(2)).isZero();
        assertThat(collision.isChanging()).isFalse();
    }

    @Test
    void theSearchFindsWhatACancelledPacketHid() {
        PlantedSignal planted = new PlantedSignal(LENGTH)
                .packet(1, new PlantedSignal.Path(3000, 1, 0))
                .packet(3, new PlantedSignal.Path(3050, 0, 0.07))
                .noise(5e-4, 3);
        Collision collision = collision(planted, ALL, candidate(1, 3000, 300));
        assertThat(admission.admitDetected(collision, search.whereChanged(collision)))
                .as("nothing has moved yet")
                .isFalse();
        collision.sweep();
        assertThat(admission.admitDetected(collision, search.whereChanged(collision)))
                .isTrue();
        collision.sweep();
        assertThat(result(collision).regenerated())
                .map(one -> one.packet().user())
                .containsExactly(1, 3);
    }

    @Test
    void onlyTheCoreIsAnsweredForAndOnePacketMakesOneTrack() {
        PlantedSignal planted = new PlantedSignal(LENGTH)
                .packet(1, new PlantedSignal.Path(1000, 1, 0))
                .packet(2, new PlantedSignal.Path(3000, 0.5, 0))
                .packet(3, new PlantedSignal.Path(5000, 1, 0))
                .noise(1, 4);
        Collision collision = collision(
                planted,
                new SampleRange(START, START + 5000),
                candidate(1, 1000, 300),
                candidate(1, 1001, 200),
                candidate(2, 3000, 90),
                candidate(3, 5000, 300));
        assertThat(collision.tracks()).hasSize(3);
        collision.sweep();
        SegmentResult result = result(collision);
        assertThat(result.regenerated()).map(one -> one.packet().candidate()).containsExactly(candidate(1, 1000, 300));
        assertThat(result.failed()).containsExactly(candidate(2, 3000, 90));
    }

    @Test
    void readingTheResultChangesNeitherItNorTheNextUpdate() {
        PlantedSignal planted = new PlantedSignal(LENGTH)
                .packet(1, new PlantedSignal.Path(LEAD, 0.03, 0))
                .packet(2, new PlantedSignal.Path(LEAD + 100, 0, 0.006))
                .noise(4e-6, 1);
        List<List<ComplexArray>> signals = new ArrayList<>();
        for (int readings = 0; readings <= 2; readings += 2) {
            Collision collision = collision(planted, ALL, candidate(2, LEAD + 100, 20), candidate(1, LEAD, 300));
            collision.sweep();
            collision.sweep();
            IntStream.range(0, readings).forEach(reading -> result(collision));
            collision.tracks().forEach(track -> track.schedule.woken = true);
            collision.sweep();
            signals.add(result(collision).regenerated().stream()
                    .map(SegmentResult.Regenerated::signal)
                    .toList());
        }
        assertThat(signals.get(1)).hasSize(2).usingRecursiveComparison().isEqualTo(signals.get(0));
    }
}
