package org.otolith.modem.channel;

import java.util.Arrays;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.setting.Geometry;

/**
 * Describes a fading channel by Doppler shifts in place of polynomials. A path with one shift needs several
 * polynomials, but only one or two shifts. So a fit that learns its prior needs fewer degrees of freedom this way, and
 * absorbs less of other packets.
 */
final class DopplerBasis {
    /** Between two shifts, in cycles over the packet. Wider misses the paths between them, and closer costs time. */
    private static final double SPACING_CYCLES = 0.43;

    /** On each side of zero. A channel gets as many as it has terms, up to this. */
    private static final int MAX_SHIFTS = 5;

    /** At first each shift is expected to have this share of the power of the next one nearer to zero. */
    private static final double DECAY = 0.5;

    /** The prior is matched to the terms' this many times. More gains nothing, since the fit goes on to learn it. */
    private static final int MATCHINGS = 2;

    /** The first gains are this share of the terms', since each term is spread over the shifts as if it were alone. */
    private static final float FIRST_GAIN_SHARE = 0.7f;

    /** The points of the integral of a shift's tone with a polynomial. */
    private static final int POINTS = 60;

    private final Geometry geometry;
    private final ChannelFilter filter;
    private final int reach;

    /** For each term, its coefficient in each shift's tone. */
    private final ComplexArray[] coefficients;

    DopplerBasis(Geometry geometry, ChannelFilter filter, int terms) {
        this.geometry = geometry;
        this.filter = filter;
        reach = Math.min(terms, MAX_SHIFTS);
        coefficients = new ComplexArray[terms];
        Arrays.setAll(coefficients, this::coefficientsOf);
    }

    private ComplexArray coefficientsOf(int term) {
        ComplexArray row = new ComplexArray(2 * reach + 1);
        for (int point = 0; point < POINTS; point++) {
            double place = (2 * point + 1.0) / POINTS - 1;
            float weight = Taps.polynomial(term, place) / POINTS;
            for (int i = 0; i < row.length(); i++) {
                row.re[i] += weight * (float) Math.cos(Math.PI * cycles(i) * place);
                row.im[i] += weight * (float) Math.sin(Math.PI * cycles(i) * place);
            }
        }
        return row;
    }

    private double cycles(int shift) {
        return (shift - reach) * SPACING_CYCLES;
    }

    /** The same packet, with a shift in the place of each term. Its gains are only a first guess. */
    PacketPaths convert(PacketPaths packet) {
        int shifts = 2 * reach + 1;
        Taps taps = new Taps(geometry);
        taps.inputEnergy = packet.taps().inputEnergy;
        float[] expected = new float[shifts];
        for (int i = 0; i < shifts; i++) {
            ComplexArray input = taps.term(i).input;
            input.place(packet.taps().impulses, 0);
            input.rotate(
                    2 * Math.PI * cycles(i) / geometry.packetSamples(),
                    geometry.padSamples() + geometry.packetSamples() / 2.0);
            filter.toSpectrum(input);
            expected[i] = (float) Math.pow(DECAY, Math.abs(i - reach));
        }
        PacketPaths shifted = new PacketPaths(taps, new float[shifts][geometry.taps()], packet.offset());
        for (int k = 0; k < geometry.taps(); k++) {
            float[] variances = expected;
            for (int i = 0; i < MATCHINGS; i++) {
                variances = match(packet, k, variances);
            }
            setTap(packet, k, variances, shifted);
        }
        return shifted;
    }

    /** Shares out each term's variance at one tap among the shifts, by what each is expected to put into that term. */
    private float[] match(PacketPaths packet, int tap, float[] expected) {
        float[] variances = new float[expected.length];
        for (int q = 0; q < coefficients.length; q++) {
            float scale = packet.variances()[q][tap] / powerIn(q, expected);
            for (int i = 0; i < variances.length; i++) {
                variances[i] += scale * expected[i] * coefficients[q].power(i);
            }
        }
        return variances;
    }

    private void setTap(PacketPaths packet, int tap, float[] variances, PacketPaths shifted) {
        for (int q = 0; q < coefficients.length; q++) {
            ComplexArray gains = packet.taps().term(q).gains;
            ComplexArray row = coefficients[q];
            float scale = FIRST_GAIN_SHARE / powerIn(q, variances);
            for (int i = 0; i < variances.length; i++) {
                ComplexArray out = shifted.taps().term(i).gains;
                out.re[tap] += scale * variances[i] * (row.re[i] * gains.re[tap] + row.im[i] * gains.im[tap]);
                out.im[tap] += scale * variances[i] * (row.re[i] * gains.im[tap] - row.im[i] * gains.re[tap]);
                shifted.variances()[i][tap] = variances[i];
            }
        }
    }

    private float powerIn(int term, float[] variances) {
        float power = Float.MIN_NORMAL;
        for (int i = 0; i < variances.length; i++) {
            power += variances[i] * coefficients[term].power(i);
        }
        return power;
    }
}
