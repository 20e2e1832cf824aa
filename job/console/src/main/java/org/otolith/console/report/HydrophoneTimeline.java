package org.otolith.console.report;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.otolith.console.page.PacketView;
import org.otolith.console.page.PageJson;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.Fft;
import org.otolith.modem.notch.NotchedTone;

/** One hydrophone's spectrograms, before and after cancellation. Long gaps are left out of the time axis. */
final class HydrophoneTimeline {
    /** An array answers within seconds of signal, so it means one of the latest stretches. */
    private static final int KEPT_STRETCHES = 64;

    /** Breaks beyond this many are not drawn. */
    private static final int MAX_BREAKS = 10_000;

    /** Runs start further apart than this, and a clock drifts less within one. */
    private static final double SLACK_S = 1;

    final Spectrogram before;
    final Spectrogram after;

    private final String name;
    private final double rateHz;
    private final List<Double> breaksS = new ArrayList<>();
    private final Deque<Stretch> stretches = new ArrayDeque<>();
    private long samples;
    private double startS;

    /** Where in its run it begins, the time of that run's sample 0, and what takes an offset to the timeline. */
    private record Stretch(double fromS, double runTimeS, double shiftS) {}

    /** What the page gets. {@link Spectrogram#levels} and {@link Spectrogram#marks} are packed. */
    record Picture(
            String name,
            double startS,
            double endS,
            double columnS,
            List<Double> breaksS,
            String before,
            String after,
            String notched) {}

    HydrophoneTimeline(String name, Fft fft, double rateHz) {
        this.name = name;
        this.rateHz = rateHz;
        before = new Spectrogram(fft, rateHz);
        after = new Spectrogram(fft, rateHz);
    }

    void beginStretch(long firstSample, @Nullable Instant runStart) {
        double fromS = firstSample / rateHz;
        if (samples == 0) {
            startS = fromS;
        } else if (breaksS.size() < MAX_BREAKS) {
            breaksS.add(PageJson.round(endS(), 4));
        }
        stretches.addFirst(
                new Stretch(fromS, Objects.requireNonNullElse(PageJson.seconds(runStart), 0.0), endS() - fromS));
        if (stretches.size() > KEPT_STRETCHES) {
            stretches.removeLast();
        }
    }

    void add(ComplexArray baseband) {
        before.add(baseband);
        samples += baseband.length();
    }

    /** Takes a tone of the latest stretch. */
    void markTone(NotchedTone tone, double carrierHz) {
        double fromS = tone.sample() / rateHz + stretches.getFirst().shiftS() - startS;
        before.mark(fromS, fromS + tone.seconds(), tone.hz() - carrierHz);
    }

    /** Where a packet lies. One from an array may belong to a stretch that has ended. */
    double place(PacketView packet) {
        double runTimeS = packet.timeS() == null ? 0 : packet.timeS() - packet.offsetS();
        Stretch stretch = stretches.stream()
                .filter(each -> packet.fate() == PacketView.Outcome.ARRAY)
                .filter(each -> each.fromS() <= packet.offsetS() && Math.abs(each.runTimeS() - runTimeS) < SLACK_S)
                .findFirst()
                .orElseGet(stretches::getFirst);
        return PageJson.round(packet.offsetS() + stretch.shiftS(), 4);
    }

    private double endS() {
        return startS + samples / rateHz;
    }

    Picture picture() {
        return new Picture(
                name,
                startS,
                endS(),
                before.columnS(),
                breaksS,
                Compression.ofScatter(before.levels()),
                Compression.ofScatter(after.levels()),
                Compression.ofScatter(before.marks()));
    }
}
