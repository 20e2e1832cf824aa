package org.otolith.modem.combine;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.otolith.modem.PlantedSignal;
import org.otolith.modem.collision.Collision;
import org.otolith.modem.collision.TrackAdmission;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.track.Track;
import org.otolith.modem.track.TrackSteps;
import org.otolith.modem.waveform.Payload;

class ArrayMatcherTest {
    private static final int LENGTH = 4000;
    private final TrackSteps steps = new TrackSteps(PlantedSignal.PROFILE, Kernels.best());
    private final TrackAdmission admission =
            new TrackAdmission(steps, EchoRule.of(ReceiverSettings.of(ReceiverKind.JOINT)));

    /** Allocated bytes stand for the work, since time depends on the machine. Its cube would give a factor near 64. */
    @Test
    void theWorkGrowsNoFasterThanThePairsOfMembers() {
        bytesToMatch(2);
        assertThat(bytesToMatch(64)).isLessThan(20 * bytesToMatch(16));
    }

    /** All members but the first have decoded the packet. */
    private long bytesToMatch(int count) {
        List<ArrayMatcher.Member> members = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            PlantedSignal planted = new PlantedSignal(LENGTH)
                    .packet(1, new PlantedSignal.Path(PlantedSignal.LEAD, 1, 0))
                    .noise(i == 0 ? 5 : 0.01, i);
            List<Candidate> found = List.of(new Candidate(1, PlantedSignal.LEAD, 0, 100));
            Collision collision = admission.open(
                    new Segment(new SampleRange(0, LENGTH), 0, planted.samples, found, List.of(), List.of()));
            collision.sweep();
            assertThat(collision.tracks().get(0).decoded()).isEqualTo(i > 0);
            members.add(new ArrayMatcher.Member(collision, 0));
        }
        List<Track> joined = new ArrayList<>();
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadAllocatedBytes();
        new ArrayMatcher(members, 1200, steps.geometry).match(new Groups(joined));
        long bytes = threads.getCurrentThreadAllocatedBytes() - before;
        assertThat(joined).hasSize(count);
        return bytes;
    }

    /** Keeps the last group that is reported. */
    private record Groups(List<Track> last) implements ArrivalMatcher.Matches {
        @Override
        public void together(List<Track> tracks) {
            last.clear();
            last.addAll(tracks);
        }

        @Override
        public void copies(Track one, Track other) {}

        @Override
        public void mayBeACopy(Track track) {}

        @Override
        public void decodedAs(Collision collision, Track track, Payload payload) {}

        @Override
        public void hasLookAlike(Track track) {}
    }
}
