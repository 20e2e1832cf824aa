package org.otolith.modem.stream;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.detect.CafDetector;
import org.otolith.modem.detect.Detector;
import org.otolith.modem.detect.WeightedDetector;
import org.otolith.modem.joint.JointDecoder;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.link.LinkLearner;
import org.otolith.modem.paper.PacketIc;
import org.otolith.modem.segment.CopyRule;
import org.otolith.modem.segment.EchoRule;
import org.otolith.modem.segment.SegmentDecoder;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;

/** Makes the stages of one receiver. They share scratch memory, so together they serve one thread. */
public final class Stages {
    private final ReceiverSettings settings;
    private final Kernels kernels;
    private final Geometry geometry;
    private final EchoRule echoes;
    private final CopyRule copies;
    private @Nullable Detector detector;

    public Stages(ReceiverSettings settings, Kernels kernels) {
        settings.checkTogether();
        this.settings = settings;
        this.kernels = kernels;
        geometry = Geometry.of(settings.profile());
        echoes = EchoRule.of(settings);
        // Only the joint receiver has soft values to pool.
        copies = settings.kind() == ReceiverKind.JOINT ? CopyRule.of(settings) : new CopyRule(Map.of(), echoes);
    }

    public FrontEnd frontEnd() {
        return new FrontEnd(settings.profile(), kernels, search(1));
    }

    public SegmentDecoder decoder() {
        return switch (settings.kind()) {
            case JOINT -> new JointDecoder(settings, kernels, (WeightedDetector) detector());
            case PAPER -> new PacketIc(settings, kernels);
        };
    }

    /** The stage that ends a pass; passes count from 1. */
    public Cancel cancel(int pass) {
        return new Cancel(
                geometry,
                echoes,
                pass,
                !copies.isEmpty(),
                pass < settings.iterations().signal() ? search(pass + 1) : null);
    }

    private Detector detector() {
        if (detector == null) {
            detector = switch (settings.kind()) {
                case JOINT -> new WeightedDetector(settings, kernels);
                case PAPER -> new CafDetector(settings, kernels);
            };
        }
        return detector;
    }

    private Search search(int pass) {
        return new Search(
                geometry,
                copies,
                detector(),
                new LinkLearner(geometry.taps(), kernels),
                pass,
                settings.iterations().signal());
    }
}
