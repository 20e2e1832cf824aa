package org.otolith.engine.frontend;

import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.advice.Observation;
import org.otolith.engine.pass.Downstream;
import org.otolith.engine.pass.Tag;
import org.otolith.engine.pass.TaggedOutput;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.BlockDecoder;
import org.otolith.engine.setting.StreamSettings;
import org.otolith.modem.baseband.ClipCounter;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.FrontEnd;
import org.otolith.modem.stream.PassOutput;
import org.otolith.modem.stream.StretchState;

/**
 * Gives a section's blocks to the modem's front end in order. It fills a short gap with zeros. At a long gap it ends
 * the stretch, and starts a new one after the gap.
 */
final class RunFeeder {
    /** A gap up to this long is filled with silence, which a packet may survive. A longer one ends the stretch. */
    private static final double MAX_FILLED_GAP_S = 0.5;

    private final FrontEnd frontEnd;
    private final ClipCounter clipCounter;
    private final double memoryS;
    private final BlockDecoder decoder = new BlockDecoder();

    /**
     * Where the results of one call go.
     *
     * @param numbers gives each new stretch its number
     * @param flush null unless the call is part of a flush
     * @param keepsLinks see {@link Tag}
     */
    record Target(LongSupplier numbers, Health health, Tag.@Nullable Flush flush, boolean keepsLinks, Downstream out) {
        PassOutput of(RunSection section) {
            return new TaggedOutput(section.tag(flush, keepsLinks), health.counts, out);
        }
    }

    RunFeeder(ReceiverSettings receiver, FrontEnd frontEnd) {
        this.frontEnd = frontEnd;
        clipCounter = new ClipCounter(Kernels.best().algebra());
        memoryS = StreamSettings.maxLagS(receiver);
    }

    /** Feeds what is due, and says whether it has stopped because a gap is due that would end the stretch. */
    boolean advanceToLongGap(RunSection section, double windowS, Target target) {
        for (var turn = section.queue.peek(windowS); turn.isPresent(); turn = section.queue.peek(windowS)) {
            if (section.stretch != null && turn.get().missingSamples() > MAX_FILLED_GAP_S * section.id.sampleRateHz()) {
                return true;
            }
            section.queue.take(turn.get(), target.health());
            feed(section, turn.get(), target);
        }
        return false;
    }

    /** Gives up every gap, and decodes to the end. */
    void finish(RunSection section, Target target) {
        boolean more = true;
        while (more) {
            more = advanceToLongGap(section, 0, target);
            endStretch(section, target);
        }
    }

    void endStretch(RunSection section, Target target) {
        if (section.stretch != null) {
            frontEnd.finish(section.stretch, target.of(section));
            section.stretch = null;
        }
    }

    private void feed(RunSection section, BlockQueue.Turn turn, Target target) {
        Block block = turn.block();
        long firstSample = block.firstSample() + turn.usedSamples();

        section.timeline = section.timeline.then((double) firstSample / block.sampleRateHz(), block.origin(), memoryS);
        if (target.flush() == null) {
            target.out().observe(block.origin().hydrophone(), new Observation.Samples(block, turn.usedSamples()));
        }
        StretchState stretch = section.stretch;
        if (stretch == null) {
            stretch = block.baseband() == null
                    ? frontEnd.start(block.sampleRateHz(), firstSample)
                    : frontEnd.startBaseband(firstSample);
            section.stretch = stretch;
            section.stretchNumber = target.numbers().getAsLong();
        } else if (turn.missingSamples() > 0) {
            frontEnd.acceptSilence(stretch, (int) turn.missingSamples(), target.of(section));
        }
        frontEnd.accept(stretch, measuredBaseband(stretch, turn, target), target.of(section));
    }

    private ComplexArray measuredBaseband(StretchState stretch, BlockQueue.Turn turn, Target target) {
        Health health = target.health();
        Block block = turn.block();
        double seconds = (double) (block.count() - turn.usedSamples()) / block.sampleRateHz();
        ComplexArray baseband;
        if (block.baseband() == null) {
            float[] samples = decoder.passband(block, turn.usedSamples());
            int clipped = clipCounter.count(samples);
            health.clippedS += (double) clipped / block.sampleRateHz();
            if (clipped > 0 && target.out().wantsResidual()) {
                frontEnd.noteClipping(stretch, samples);
            }
            baseband = frontEnd.demodulate(stretch, samples);
        } else {
            health.clippedS += block.baseband().clippedShare() * seconds;
            baseband = decoder.baseband(block, turn.usedSamples());
            if (block.baseband().clippedShare() > 0 && target.out().wantsResidual()) {
                frontEnd.noteClipping(
                        stretch, baseband.length(), block.baseband().clippedShare());
            }
        }
        health.usedS += seconds;
        health.levels.add(baseband);
        return baseband;
    }
}
