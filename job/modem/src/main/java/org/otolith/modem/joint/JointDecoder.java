package org.otolith.modem.joint;

import org.otolith.modem.collision.Collision;
import org.otolith.modem.combine.EchoMatcher;
import org.otolith.modem.detect.WeightedDetector;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.SegmentDecoder;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.track.TrackSteps;

/**
 * Decodes a segment's packets together.
 *
 * <ol>
 *   <li>Sweep over the tracks, up to I1 times, giving a turn to each whose surroundings have moved, and tie echoes to
 *       their packets.
 *   <li>Search the residual, in which undecoded packets are softly cancelled too, for packets that were hidden.
 *   <li>When neither brings anything, try list decoding on what is still open.
 *   <li>Repeat, up to I2 times, while anything changes.
 * </ol>
 */
public final class JointDecoder implements SegmentDecoder {
    private final int sweeps;
    private final int rounds;
    private final TrackSteps steps;
    private final WeightedDetector detector;
    private final EchoRule echoRule;

    /** Takes a detector that it may share with the other stages of its thread. */
    public JointDecoder(ReceiverSettings settings, Kernels kernels, WeightedDetector detector) {
        sweeps = settings.iterations().turbo();
        rounds = settings.iterations().packet();
        steps = new TrackSteps(settings.profile(), kernels);
        this.detector = detector;
        echoRule = EchoRule.of(settings);
    }

    @Override
    public SegmentResult decode(Segment segment) {
        Collision collision = new Collision(segment, steps, detector, echoRule);
        EchoMatcher echoes = new EchoMatcher(collision, segment, echoRule, steps);
        for (int round = 1; round <= rounds; round++) {
            echoes.adoptOverlapping();
            for (int sweep = 0; sweep < sweeps; sweep++) {
                collision.sweep();
                echoes.tie();
            }
            boolean last = round == rounds;
            boolean found = !last && collision.search();
            boolean restless = !last && collision.isRestless();
            if (!found && !restless && !collision.lastTry()) {
                break;
            }
        }
        echoes.tie();
        echoes.review();
        return collision.findings().result();
    }
}
