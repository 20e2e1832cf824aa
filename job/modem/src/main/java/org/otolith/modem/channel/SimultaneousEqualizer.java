package org.otolith.modem.channel;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.otolith.modem.baseband.LocalPower;
import org.otolith.modem.decode.SoftSymbols;
import org.otolith.modem.decode.SoftValues;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.setting.Geometry;

/**
 * Equations 21 to 23: soft values for one packet, from a fit of its taps, its data and its decoded neighbours' taps all
 * at once. An update fits these in turns, and can only guess how much of the packet the other fits absorb. Here that is
 * measured, by giving the same fit a <i>probe</i> of known noise. It changes no track.
 */
public final class SimultaneousEqualizer {
    /** In each round. More costs time in proportion, and gains little, since each round goes on from the last. */
    private static final int STEPS = 10;

    /** The first round starts from rough gains. */
    private static final int FIRST_STEPS = 16;

    /** The probe is read only in long means, so its fit may be rougher. */
    private static final int PROBE_STEPS = 5;

    /** The first weights are this share of those that the residual gives, in which the fits have absorbed noise. */
    private static final float FIRST_WEIGHT_SHARE = 0.3f;

    /** The later weights are this share of the measured ones. More fits more noise, and asks the CRC more often. */
    private static final float WEIGHT_SHARE = 0.75f;

    /** Shares of the probe are averaged this far on each side. Further is steadier, and blurs a neighbour's edge. */
    private static final int SAMPLE_REACH_SYMBOLS = 45;

    /** The same for the data. */
    private static final int DATA_REACH_SYMBOLS = 100;

    /** The fit is taken to leave at least this share of the noise. Less amplifies the probe's own error. */
    private static final float MIN_KEPT = 0.06f;

    /** The data's gain is taken this much lower than measured. At 1 or more, the loop locks on wrong symbols. */
    private static final float GAIN_SHARE = 0.94f;

    /** No symbol counts as surer than this variance, and no soft value as less noisy. */
    private static final float MIN_VARIANCE = 0.05f;

    /** How far each round moves a tap's prior toward its fitted power. More frees fewer taps, and loses faint paths. */
    private static final float PRIOR_STEP = 1;

    /** The same for the undecoded packet, whose taps are less sure. */
    private static final float OWN_PRIOR_STEP = 0.4f;

    /** Term 1 may hold this share of term 0's power in any case, which covers 0.5 Hz of error in the Doppler shift. */
    private static final float SHIFT_ERROR_SHARE = 0.01f;

    /** The decoder damps its feedback to suit an update's values. These can bear this much more. */
    private static final float LLR_SCALE = 1.5f;

    private final Geometry geometry;
    private final Algebra algebra;
    private final ChannelFilter filter;
    private final List<Unknowns> blocks;
    private final PacketPaths own;
    private final Unknowns.DataErrors data;
    private final SimultaneousFit fit;
    private final SimultaneousFit probeFit;
    private final LocalPower localPower;

    /** The baseband, less the packets that are not in the fit. */
    private final ComplexArray samples;

    /** Noise with the pulse's spectrum and a power of 1, and the same at the power that the weights assume. */
    private final ComplexArray unitProbe;

    private final ComplexArray probe;
    private final float[] weights;
    private boolean started;

    /**
     * @param samples the baseband, less the packets that are not in the fit. It must hold the spans of those that are
     * @param residual the same, less the decoded ones as they are fitted now
     * @param undecoded with taps that are still zero
     */
    public SimultaneousEqualizer(
            FadingChannel.Fitting fitting,
            ComplexArray samples,
            ComplexArray residual,
            List<PacketPaths> decoded,
            PacketPaths undecoded,
            double dopplerHz) {
        geometry = fitting.geometry;
        algebra = fitting.algebra;
        filter = fitting.filter;
        this.samples = samples;
        List<PacketPaths> known = decoded.stream().map(this::byShiftsIfFading).toList();
        own = undecoded;
        own.taps().active = own.variances().length;
        for (int k = 0; k < geometry.taps(); k++) {
            own.variances()[1][k] += SHIFT_ERROR_SHARE * own.variances()[0][k];
        }
        data = new Unknowns.DataErrors(own.taps(), dopplerHz, new float[1][geometry.symbols()], own.offset());
        blocks = Stream.<Unknowns>concat(known.stream(), Stream.of(own, data)).toList();
        fit = new SimultaneousFit(filter, algebra, blocks, samples.length());
        probeFit = new SimultaneousFit(filter, algebra, blocks, samples.length());
        for (int b = 0; b < known.size(); b++) {
            for (int q = 0; q < fit.values.get(b).length; q++) {
                fit.values.get(b)[q].place(known.get(b).taps().term(q).gains, 0);
            }
        }
        unitProbe = filter.noise(samples.length());
        probe = new ComplexArray(samples.length());
        localPower = new LocalPower(samples.length(), algebra);
        weights = new float[samples.length()];
        weigh(residual, FIRST_WEIGHT_SHARE);
    }

    private PacketPaths byShiftsIfFading(PacketPaths packet) {
        int terms = packet.variances().length;
        return terms == 1 ? packet : new DopplerBasis(geometry, filter, terms).convert(packet);
    }

    /** One round. The first knows no channel yet, and so gives values of zero. Each goes on from the last. */
    public void equalize(SoftSymbols believed, SoftValues values) {
        filter.drive(own.taps(), believed.mean, data.dopplerHz());
        float[] variances = symbolVariances(believed.mean.im);
        float[] meanWeights = meanWeights();
        fit.values.get(blocks.size() - 1)[0].clear();
        fit.fit(samples, weights, meanWeights, started ? STEPS : FIRST_STEPS);
        started = true;
        algebra.weigh(unitProbe, inverseRoots(weights), probe);
        probeFit.fit(probe, weights, meanWeights, PROBE_STEPS);
        readData(believed.mean.im, variances, values);
        filter.setGains(own.taps(), fit.values.get(blocks.size() - 2));
        for (int b = 0; b < blocks.size() - 1; b++) {
            learnPrior(blocks.get(b), fit.values.get(b), meanWeights[b]);
        }
        reweigh();
    }

    /** Sets the data's prior, and returns v(n). */
    private float[] symbolVariances(float[] mean) {
        float[] variances =
                localMean(mean.length, DATA_REACH_SYMBOLS, n -> Math.max(MIN_VARIANCE, 1 - mean[n] * mean[n]));
        for (int n = 0; n < variances.length; n++) {
            // The fit's variances are those of complex numbers, and this one is only imaginary.
            data.variances()[0][n] = 2 * variances[n];
        }
        return variances;
    }

    private float[] meanWeights() {
        float[] means = new float[blocks.size()];
        for (int b = 0; b < means.length; b++) {
            int first = blocks.get(b).offset() + geometry.leadSamples();
            for (int m = first; m < first + geometry.packetSamples(); m++) {
                means[b] += weights[m] / geometry.packetSamples();
            }
        }
        return means;
    }

    /** Equation 22. */
    private void readData(float[] mean, float[] variances, SoftValues values) {
        float[] seen = matched(fit.residual);
        float[] sent = matched(probe);
        float[] left = matched(probeFit.residual);
        int count = mean.length;
        int first = own.offset() + geometry.leadSamples();
        float[] leftEnergy = localMean(count, DATA_REACH_SYMBOLS, n -> left[n] * sent[n]);
        float[] sentEnergy = localMean(count, DATA_REACH_SYMBOLS, n -> sent[n] * sent[n]);
        float[] weight = localMean(count, DATA_REACH_SYMBOLS, n -> weights[first + Geometry.SAMPLES_PER_SYMBOL * n]);
        float freeGain = GAIN_SHARE * data.energy(filter);
        values.snr = 0;
        for (int n = 0; n < count; n++) {
            float gain = freeGain * weight[n] * leftEnergy[n] / sentEnergy[n];
            float noise = Math.max(MIN_VARIANCE, 0.5f / gain - variances[n]);
            values.llr[n] = gain > 0 ? LLR_SCALE * 2 * (mean[n] + 2 * (noise + variances[n]) * seen[n]) / noise : 0;
            values.snr += gain > 0 ? 1 / noise / count : 0;
        }
    }

    private float[] matched(ComplexArray signal) {
        ComplexArray[] symbols = data.zeros();
        fit.correlate(signal, weights, data, symbols);
        return symbols[0].im;
    }

    /** Equation 23, a damped step of sparse Bayesian learning. The fit is taken to keep half of a tap's energy. */
    private void learnPrior(Unknowns paths, ComplexArray[] gains, float meanWeight) {
        float step = paths == own ? OWN_PRIOR_STEP : PRIOR_STEP;
        float energy = 0.5f * paths.energy(filter) * meanWeight;
        for (int q = 0; q < gains.length; q++) {
            learnPrior(paths.variances()[q], gains[q], step, energy);
        }
    }

    private static void learnPrior(float[] variances, ComplexArray gains, float step, float energy) {
        for (int k = 0; k < variances.length; k++) {
            float freedom = variances[k] * energy / (1 + 2 * variances[k] * energy);
            variances[k] = (variances[k] + step * gains.power(k)) / (1 + step * freedom);
        }
    }

    /** The probe shows which share of the noise the fit leaves, and the residual is scaled up by that. */
    private void reweigh() {
        int reach = Geometry.SAMPLES_PER_SYMBOL * SAMPLE_REACH_SYMBOLS;
        ComplexArray left = probeFit.residual;
        float[] kept = localMean(
                weights.length, reach, m -> weights[m] * (left.re[m] * probe.re[m] + left.im[m] * probe.im[m]));
        float[] sent = localMean(weights.length, reach, unitProbe::power);
        for (int m = 0; m < kept.length; m++) {
            kept[m] = Math.max(MIN_KEPT, kept[m] / sent[m]);
        }
        algebra.weigh(fit.residual, inverseRoots(kept), probe);
        weigh(probe, WEIGHT_SHARE);
    }

    private void weigh(ComplexArray noise, float share) {
        localPower.weigh(noise, weights);
        for (int m = 0; m < weights.length; m++) {
            weights[m] *= share;
        }
    }

    private static float[] inverseRoots(float[] values) {
        float[] roots = new float[values.length];
        for (int i = 0; i < roots.length; i++) {
            roots[i] = 1 / (float) Math.sqrt(values[i]);
        }
        return roots;
    }

    private static float[] localMean(int count, int reach, IntToDoubleFunction value) {
        double[] sums = new double[count + 1];
        for (int i = 0; i < count; i++) {
            sums[i + 1] = sums[i] + value.applyAsDouble(i);
        }
        float[] means = new float[count];
        for (int i = 0; i < count; i++) {
            int from = Math.max(0, i - reach);
            int to = Math.min(count, i + reach + 1);
            means[i] = (float) (sums[to] - sums[from]) / (to - from);
        }
        return means;
    }
}
