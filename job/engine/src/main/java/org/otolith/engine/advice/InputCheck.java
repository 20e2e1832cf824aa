package org.otolith.engine.advice;

import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.otolith.engine.record.Block;
import org.otolith.modem.waveform.Profile;

/**
 * Checks one hydrophone's samples for a dead channel and for an empty band. It repeats three steps, so it reads about
 * 0.5 % of a healthy input, and its results do not depend on the blocks' size:
 *
 * <ol>
 *   <li>It reads samples for as long as they are {@linkplain FlatRun flat}.
 *   <li>It takes the samples that follow as an excerpt, and adds their spectrum to the {@link MeanSpectrum}.
 *   <li>It skips some samples.
 * </ol>
 */
final class InputCheck {
    /** A fault that lasts this long is named, however long the recording is. Less names a recorder's short mutes. */
    private static final double LONG_S = 10;

    /** A shorter fault is named if it takes this share of the recording. */
    private static final double MOST = 0.75;

    /** Samples that stay flat for less than this may be flat by chance. */
    private static final double FLAT_S = 0.01;

    /** The pause after each of the first excerpts. It is short, to give a result before a tone is notched. */
    private static final double FIRST_PAUSE_S = 0.05;

    private static final int FIRST_EXCERPTS = 32;

    /** The pause after later ones. Less costs more CPU, and finds a new fault sooner. */
    private static final double PAUSE_S = 1;

    /** Samples are converted in pieces of this size, so that a healthy block is not converted whole. */
    private static final int PIECE_SAMPLES = 256;

    private final Profile profile;
    private final ExcerptAnalyser analyser;
    private final FlatRun flat = new FlatRun();
    private @Nullable MeanSpectrum spectrum;

    private long nextSample;
    private long samplesToSkip;
    private float @Nullable [] excerpt;
    private int excerptFilled;
    private long excerpts;
    private long excerptsAtThisRate;
    private long noiselessExcerpts;

    private double seconds;
    private double flatS;
    private double earlierDeadS;
    private String deadSamples = "";
    private double emptyBandS;
    private boolean bandEmpty;
    private double edgeHz;

    InputCheck(Profile profile, ExcerptAnalyser analyser) {
        this.profile = profile;
        this.analyser = analyser;
    }

    /** Takes a block, less its first {@code skipped} samples. */
    void add(Block block, int skipped) {
        if (block.firstSample() + skipped != nextSample
                || (spectrum != null && spectrum.sampleRateHz != block.sampleRateHz())) {
            excerpt = null;
        }
        nextSample = block.endSample();
        if (block.baseband() != null) {
            addBaseband(block, skipped);
            return;
        }
        if (spectrum == null || spectrum.sampleRateHz != block.sampleRateHz()) {
            spectrum = new MeanSpectrum(profile, block.sampleRateHz(), analyser.excerptSamples(block.sampleRateHz()));
            bandEmpty = false;
            excerptsAtThisRate = 0;
        }
        for (int at = skipped, end = block.count(); at < end; ) {
            boolean wasEmpty = isBandEmptyNow();
            int used = step(block, at, end - at, spectrum);
            double usedS = (double) used / block.sampleRateHz();
            seconds += usedS;
            emptyBandS += wasEmpty ? usedS : 0;
            at += used;
        }
    }

    /** Returns how many samples it has used. */
    private int step(Block block, int at, int available, MeanSpectrum mean) {
        if (samplesToSkip > 0) {
            int count = (int) Math.min(samplesToSkip, available);
            samplesToSkip -= count;
            return count;
        }
        if (excerpt == null) {
            float[] piece = read(block, at, Math.min(available, PIECE_SAMPLES));
            int count = flat.extend(piece);
            addFlat((double) count / block.sampleRateHz());
            if (count < piece.length) {
                endFlat();
                excerpt = new float[analyser.excerptSamples(block.sampleRateHz())];
                excerptFilled = 0;
            }
            return count;
        }
        int count = Math.min(available, excerpt.length - excerptFilled);
        System.arraycopy(read(block, at, count), 0, excerpt, excerptFilled, count);
        excerptFilled += count;
        if (excerptFilled == excerpt.length) {
            analyse(excerpt, mean);
            excerpt = null;
        }
        return count;
    }

    private void analyse(float[] samples, MeanSpectrum mean) {
        float[] power = analyser.power(samples);
        excerpts++;
        if (analyser.isNoiselessPacket(power, mean.sampleRateHz)) {
            noiselessExcerpts++;
        } else {
            mean.add(power);
        }
        OptionalDouble edge = isNoiseless() ? OptionalDouble.empty() : mean.edgeHz();
        bandEmpty = edge.isPresent();
        edgeHz = edge.orElse(edgeHz);
        boolean early = ++excerptsAtThisRate < FIRST_EXCERPTS;
        samplesToSkip = Math.round((early ? FIRST_PAUSE_S : PAUSE_S) * mean.sampleRateHz);
    }

    /** Demodulation has removed all that shows the other faults, so only digital silence can be found. */
    private void addBaseband(Block block, int skipped) {
        double blockS = (double) (block.count() - skipped) / block.sampleRateHz();
        seconds += blockS;
        bandEmpty = false;
        boolean silent = true;
        for (int at = block.samples().position(); silent && at < block.samples().limit(); at++) {
            silent = block.samples().get(at) == 0;
        }
        if (silent) {
            flat.extend(new float[1]);
            addFlat(blockS);
        } else {
            endFlat();
            // It cannot be known whether this is noise. Packets with no noise between them must not be called dead.
            excerpts++;
            noiselessExcerpts++;
        }
    }

    private static float[] read(Block block, int at, int count) {
        int bytes = block.encoding().bytes();
        return block.encoding().decode(block.samples().slice(block.samples().position() + at * bytes, count * bytes));
    }

    private void addFlat(double moreS) {
        flatS += moreS;
        if (flatS >= LONG_S || (isFlatNow() && earlierDeadS == 0)) {
            deadSamples = flat.describe();
        }
    }

    private void endFlat() {
        earlierDeadS += flatS >= LONG_S ? flatS : 0;
        flatS = 0;
        flat.restart();
    }

    /** Whether the input is packets with digital silence between them, as {@code transmit} writes. */
    private boolean isNoiseless() {
        return 2 * noiselessExcerpts > excerpts;
    }

    double seconds() {
        return seconds;
    }

    boolean isFlatNow() {
        return flatS >= FLAT_S;
    }

    boolean isDeadNow() {
        return flatS >= LONG_S && !isNoiseless();
    }

    boolean isMostlyDead() {
        return deadSeconds() > MOST * seconds && !isNoiseless();
    }

    boolean hasBeenDead() {
        return isMostlyDead() || (deadSeconds() >= LONG_S && !isNoiseless());
    }

    double deadSeconds() {
        return earlierDeadS + (flatS >= LONG_S || (isFlatNow() && flatS > MOST * seconds) ? flatS : 0);
    }

    /** What the samples were while the channel was last dead. */
    String deadSamples() {
        return deadSamples;
    }

    boolean isBandEmptyNow() {
        return bandEmpty && !isFlatNow();
    }

    /** The first excerpts give no result, so half of the recording is enough. */
    boolean isBandMostlyEmpty() {
        return emptyBandS > seconds / 2;
    }

    boolean hasHadEmptyBand() {
        return isBandMostlyEmpty() || emptyBandS >= LONG_S;
    }

    double emptyBandSeconds() {
        return emptyBandS;
    }

    /** Where the sound ended while the band was last empty. */
    double edgeHz() {
        return edgeHz;
    }
}
