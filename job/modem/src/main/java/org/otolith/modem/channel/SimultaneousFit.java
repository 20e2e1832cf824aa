package org.otolith.modem.channel;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Algebra;

/**
 * Equation 21: weighted least squares for several blocks of {@link Unknowns} at once, by conjugate gradients. It makes
 * {@link ChannelFitter}'s assumption about the noise. Each call goes on from the last one's values.
 */
final class SimultaneousFit {
    /** The descent stops once a step would gain about this many samples' noise. Less takes more steps, to no gain. */
    private static final float MIN_PROGRESS = 1;

    /** One for each block, in the blocks' order. */
    final List<ComplexArray[]> values;

    /** The samples less the signal that the values give. */
    final ComplexArray residual;

    private final ChannelFilter filter;
    private final Algebra algebra;
    private final List<Unknowns> blocks;
    private final List<Row> rows = new ArrayList<>();
    private final List<ComplexArray[]> gradients;
    private final List<ComplexArray[]> directions;
    private final List<ComplexArray[]> changes;
    private final ComplexArray output;
    private final ComplexArray weighted;
    private final ComplexArray span;

    /** One row of one block. {@code change} is what a step does to the gradient. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Row(
            ComplexArray value,
            ComplexArray gradient,
            ComplexArray direction,
            ComplexArray change,
            ComplexArray scratch,
            float[] ridge,
            float[] preconditioner) {}

    SimultaneousFit(ChannelFilter filter, Algebra algebra, List<Unknowns> blocks, int samples) {
        this.filter = filter;
        this.algebra = algebra;
        this.blocks = blocks;
        values = zeros();
        gradients = zeros();
        directions = zeros();
        changes = zeros();
        for (int b = 0; b < blocks.size(); b++) {
            for (int r = 0; r < values.get(b).length; r++) {
                int size = values.get(b)[r].length();
                rows.add(new Row(
                        values.get(b)[r],
                        gradients.get(b)[r],
                        directions.get(b)[r],
                        changes.get(b)[r],
                        new ComplexArray(size),
                        new float[size],
                        new float[size]));
            }
        }
        residual = new ComplexArray(samples);
        output = new ComplexArray(samples);
        weighted = new ComplexArray(samples);
        span = new ComplexArray(filter.pulse.length);
    }

    private List<ComplexArray[]> zeros() {
        return blocks.stream().map(Unknowns::zeros).toList();
    }

    /** Improves the values. Takes the mean weight under each block's packet too. */
    void fit(ComplexArray samples, float[] weights, float[] meanWeights, int steps) {
        applyPriors(meanWeights);
        algebra.addScaled(samples, -1, apply(values), residual);
        correlate(residual, weights, gradients);
        for (Row row : rows) {
            algebra.weigh(row.value, row.ridge, row.scratch);
            algebra.addScaled(row.gradient, -1, row.scratch, row.gradient);
        }
        float progress = Float.POSITIVE_INFINITY;
        for (int i = 0; i < steps; i++) {
            progress = nextDirection(progress);
            if (!(progress > MIN_PROGRESS) || !step(progress, weights)) {
                return;
            }
        }
    }

    /** Sets {@code out} to one block's correlation with some weighted samples. */
    void correlate(ComplexArray samples, float[] weights, Unknowns block, ComplexArray[] out) {
        algebra.weigh(samples, weights, weighted);
        correlateWeighted(block, out);
    }

    private void correlate(ComplexArray samples, float[] weights, List<ComplexArray[]> out) {
        algebra.weigh(samples, weights, weighted);
        for (int b = 0; b < blocks.size(); b++) {
            correlateWeighted(blocks.get(b), out.get(b));
        }
    }

    private void correlateWeighted(Unknowns block, ComplexArray[] out) {
        span.place(weighted, -block.offset());
        filter.toSpectrum(span);
        block.correlate(filter, span, out);
    }

    private ComplexArray apply(List<ComplexArray[]> input) {
        output.clear();
        for (int b = 0; b < blocks.size(); b++) {
            blocks.get(b).apply(filter, input.get(b), span);
            filter.toSamples(span);
            output.add(span, blocks.get(b).offset(), 1);
        }
        return output;
    }

    private void applyPriors(float[] meanWeights) {
        Iterator<Row> next = rows.iterator();
        for (int b = 0; b < blocks.size(); b++) {
            float energy = blocks.get(b).energy(filter) * meanWeights[b];
            for (float[] variances : blocks.get(b).variances()) {
                applyPrior(variances, energy, next.next());
            }
        }
    }

    private static void applyPrior(float[] variances, float energy, Row row) {
        for (int k = 0; k < variances.length; k++) {
            row.ridge[k] = variances[k] > 0 ? 1 / variances[k] : 0;
            row.preconditioner[k] = variances[k] / (1 + variances[k] * energy);
        }
    }

    /** Sets the next direction, and returns the preconditioned gradient's square. */
    private float nextDirection(float previous) {
        float progress = 0;
        for (Row row : rows) {
            algebra.weigh(row.gradient, row.preconditioner, row.scratch);
            progress += algebra.dot(row.gradient, row.scratch);
        }
        for (Row row : rows) {
            algebra.addScaled(row.scratch, progress / previous, row.direction, row.direction);
        }
        return progress;
    }

    /** Goes to the minimum along the direction. Returns false if there is none. */
    private boolean step(float progress, float[] weights) {
        correlate(apply(directions), weights, changes);
        float curvature = 0;
        for (Row row : rows) {
            algebra.weigh(row.direction, row.ridge, row.scratch);
            algebra.addScaled(row.change, 1, row.scratch, row.change);
            curvature += algebra.dot(row.direction, row.change);
        }
        float step = progress / curvature;
        if (!(step > 0 && Float.isFinite(step))) {
            return false;
        }
        for (Row row : rows) {
            algebra.addScaled(row.value, step, row.direction, row.value);
            algebra.addScaled(row.gradient, -step, row.change, row.gradient);
        }
        algebra.addScaled(residual, -step, output, residual);
        return true;
    }
}
