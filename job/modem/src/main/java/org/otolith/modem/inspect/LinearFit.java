package org.otolith.modem.inspect;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.setting.Geometry;

/**
 * The best steady linear channel from a packet's symbols to its baseband, by least squares with a tap at every delay.
 *
 * <p>The receiver's own fit keeps only the taps that help it to decode, and so leaves a room's faint echoes. Here they
 * would read as distortion. The baseband includes the echoes' tail, so N − 1 samples of each sample phase stay free to
 * show the residual, however many taps there are.
 */
final class LinearFit {
    private final ComplexArray symbols;
    private final Toeplitz system;
    private final List<Phase> phases = new ArrayList<>();

    /** The baseband's even or odd samples have their own filter, with one tap for each symbol. */
    private record Phase(ComplexArray filter, ComplexArray residual) {}

    /** A change over the packet's length: of the gain in nepers, and of the phase in radians. */
    record Drift(double nepers, double radians) {}

    LinearFit(ComplexArray symbols, ComplexArray baseband) {
        this.symbols = symbols;
        ComplexArray output = new ComplexArray(baseband.length() / Geometry.SAMPLES_PER_SYMBOL);
        system = new Toeplitz(symbols, output.length());
        for (int phase = 0; phase < Geometry.SAMPLES_PER_SYMBOL; phase++) {
            output.setDecimated(baseband, phase);
            ComplexArray filter = system.filter(output);
            phases.add(new Phase(filter, system.residual(output, filter)));
        }
    }

    static double energy(ComplexArray signal) {
        return signal.meanPower(0, signal.length()) * signal.length();
    }

    /** The power of white noise that would leave this fit's residual. */
    double residualPower() {
        return phases.stream().mapToDouble(phase -> energy(phase.residual)).sum()
                / phases.size()
                / (symbols.length() - 1);
    }

    /** The steady drift of the sender's gain and phase that best explains the residual: one Gauss-Newton step. */
    Drift drift() {
        ComplexArray ramped = symbols.copy();
        for (int n = 0; n < ramped.length(); n++) {
            double time = (double) n / ramped.length() - 0.5;
            ramped.set(n, time * ramped.re[n], time * ramped.im[n]);
        }
        double re = 0;
        double im = 0;
        double norm = Double.MIN_NORMAL;
        for (Phase phase : phases) {
            ComplexArray slope = unexplained(phase, ramped);
            norm += energy(slope);
            slope.setConjugateProduct(phase.residual, slope);
            for (int i = 0; i < slope.length(); i++) {
                re += slope.re[i];
                im += slope.im[i];
            }
        }
        return new Drift(re / norm, im / norm);
    }

    /**
     * The {@link #residualPower} that a distortion as strong as the packet would give. The taps absorb a part of any
     * distortion, and long echoes make that part large. So it is measured, with random symbols as the distortion.
     */
    double residualPowerOfFullDistortion() {
        SplittableRandom random = new SplittableRandom(1);
        ComplexArray distortion = symbols.copy();
        for (int n = 0; n < distortion.length(); n++) {
            double size = Math.sqrt(symbols.power(n));
            double angle = random.nextDouble(2 * Math.PI);
            distortion.set(n, size * Math.cos(angle), size * Math.sin(angle));
        }
        return phases.stream()
                        .mapToDouble(phase -> energy(unexplained(phase, distortion)))
                        .sum()
                / phases.size()
                / (symbols.length() - 1);
    }

    /** Other symbols through the fitted channel, less what a new fit of the packet's symbols would absorb. */
    private ComplexArray unexplained(Phase phase, ComplexArray other) {
        ComplexArray output = Toeplitz.convolve(phase.filter, other);
        return system.residual(output, system.filter(output));
    }
}
