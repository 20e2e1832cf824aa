package org.otolith.modem.detect;

import static org.otolith.modem.detect.SearchRules.DOPPLER_STEP_CYCLES;
import static org.otolith.modem.detect.SearchRules.ENERGY_FLOOR_SHARE;
import static org.otolith.modem.kernel.Kernels.WalshSearch.DELAYS;
import static org.otolith.modem.kernel.Kernels.WalshSearch.ROWS;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Algebra;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.WorkMeter;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.GoldPilot;
import org.otolith.modem.waveform.Profile;

/**
 * Tests all users with one Walsh-Hadamard transform for each delay and Doppler shift. A Gold code is the product of a
 * sequence that all users share and a shift of a second sequence. With the first removed and the chips reordered, each
 * user's code is one Walsh function. So the cost grows with the delays that are searched, not with the users. At most
 * one period of the code is used.
 */
final class GoldSearch {
    /** The transform's input is rounded, so all that comes this near the threshold is tested again in floats. */
    private static final float SCREEN_SHARE = 0.9f;

    /** The most that the magnitudes under a pilot may sum to, before each is rounded. */
    private static final float FULL_SCALE = 28_000;

    /** Fewer users heard get the threshold of this many. A lower one lets much noise through the screen. */
    private static final int MIN_HEARD = 16;

    /** The first short of an array that lies on a cache line. Rows with no chip read their zeros from such places. */
    private static final int ALIGNED_SHORT = 24;

    private static final Comparator<Peak> BY_STRENGTH = Comparator.comparingDouble(Peak::strength);

    private final int basebandRateHz;
    private final int chips;
    private final int hopSamples;
    private final int spanSamples;

    /** How far the last chip of the fastest sender lies from its place. */
    private final int slipSamples;

    private final double stepHz;
    private final float threshold;
    private final Algebra algebra;
    private final Kernels.WalshSearch walsh;
    private final List<Shift> shifts = new ArrayList<>();

    private final int[] userOfColumn = new int[ROWS];

    private final int[] rowOfChip;

    /** Each holds the samples, their negatives, and zeros, in parts of this length. An offset picks the part. */
    private final int partLength;

    private final short[] re;
    private final short[] im;
    private final ComplexArray turned;
    private final float[] power;
    private final float[] lagGains;
    private final ComplexArray threeBins = new ComplexArray(3);

    /** One bin of the Doppler grid: its carrier, and for each row where its chip is read. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Shift(ComplexArray carrier, int[] offsets) {}

    private record Peak(int bin, int delay, int column, float strength) {}

    /** Takes only users whose pilots are Gold codes, and a factor on the threshold. */
    GoldSearch(ReceiverSettings settings, float strictness, Kernels kernels) {
        Profile profile = settings.profile();
        Geometry geometry = Geometry.of(profile);
        chips = Math.min(profile.symbols(), GoldPilot.PERIOD);
        basebandRateHz = profile.basebandRateHz();
        hopSamples = geometry.hopSamples();
        spanSamples = geometry.spanSamples();
        stepHz = DOPPLER_STEP_CYCLES * profile.symbolRateHz() / chips;
        int binsEachSide = (int) Math.round(profile.dopplerHz(settings.maxSpeedMps()) / stepHz);
        slipSamples = 2 * (int) Math.ceil(chips / (1 - binsEachSide * stepHz / profile.carrierHz()) - chips);
        partLength = spanSamples + slipSamples + DELAYS;
        algebra = kernels.algebra();
        BitSet columns = new BitSet();
        for (int user : settings.users()) {
            columns.set(GoldPilot.mask(user));
            userOfColumn[GoldPilot.mask(user)] = user;
        }
        walsh = kernels.walshSearch(columns);
        rowOfChip = new int[chips];
        Arrays.setAll(rowOfChip, GoldPilot::state);
        for (int bin = -binsEachSide; bin <= binsEachSide; bin++) {
            shifts.add(shift(profile, bin * stepHz));
        }
        threshold = strictness * SearchRules.threshold(settings.users().size(), shifts.size(), basebandRateHz);
        re = new short[3 * partLength + 2 * DELAYS];
        im = new short[3 * partLength + 2 * DELAYS];
        turned = new ComplexArray(spanSamples);
        power = new float[spanSamples];
        lagGains = new float[hopSamples + DELAYS];
    }

    /** A moving sender's chips are read at the nearest sample. */
    private Shift shift(Profile profile, double dopplerHz) {
        ComplexArray carrier = new ComplexArray(spanSamples);
        Arrays.fill(carrier.re, 1);
        carrier.rotate(2 * Math.PI * dopplerHz / profile.basebandRateHz(), 0);
        int[] offsets = new int[ROWS];
        Arrays.fill(offsets, (2 * partLength + DELAYS - 1) / DELAYS * DELAYS + ALIGNED_SHORT);
        for (int chip = 0; chip < chips; chip++) {
            int sample = (int) Math.round(2 * chip / (1 + dopplerHz / profile.carrierHz()));
            offsets[rowOfChip[chip]] = GoldPilot.commonBit(chip) * partLength + sample;
        }
        return new Shift(carrier, offsets);
    }

    /**
     * Starts the search of a window's hop. The result uses this search's memory, so only the latest is valid.
     *
     * @param weighted w·e over the span from {@code start}
     * @param open the blocks of {@link EnergyGate} that may be searched, one at least
     * @param heard users that are known to be there. They get the lower threshold of a list that holds only them
     */
    Window open(ComplexArray weighted, long start, BitSet open, BitSet heard, WorkMeter.Counter work) {
        algebra.power(weighted, power);
        return new Window(weighted, start, open, heard, work);
    }

    /** One window's peaks so far. A narrow search of it can be widened without repeating any work. */
    final class Window {
        private final ComplexArray weighted;
        private final long start;
        private final BitSet heard;
        private final WorkMeter.Counter work;
        private final float heardThreshold;
        private final float scale;
        private final double floor;
        private final Map<Integer, Peak> best = new TreeMap<>();
        private int searchedBins = -1;

        private Window(ComplexArray weighted, long start, BitSet open, BitSet heard, WorkMeter.Counter work) {
            this.weighted = weighted;
            this.start = start;
            this.heard = heard;
            this.work = work;
            int users = Math.max(MIN_HEARD, heard.cardinality());
            heardThreshold = heard.isEmpty()
                    ? threshold
                    : Math.min(threshold, SearchRules.threshold(users, shifts.size(), basebandRateHz));
            scale = FULL_SCALE / largestSum(firstSample(open), endSample(open));
            floor = ENERGY_FLOOR_SHARE * algebra.dot(weighted, weighted) / 2;
            setLagGains(floor);
        }

        /** Adds the Doppler shifts up to this, in some of the open blocks. Returns all the candidates so far. */
        List<Candidate> searchUpTo(float dopplerHz, BitSet blocks) {
            if (!(floor > Float.MIN_NORMAL && floor < Float.MAX_VALUE)) {
                return List.of();
            }
            int middle = shifts.size() / 2;
            int reach = SearchRules.binsFor(dopplerHz, stepHz, middle);
            for (int bin = middle - reach; bin <= middle + reach; bin++) {
                if (Math.abs(bin - middle) > searchedBins) {
                    search(bin, blocks);
                }
            }
            searchedBins = reach;
            return best.values().stream()
                    .map(peak -> locate(weighted, start, peak, floor))
                    .filter(hit -> hit.strength() > (heard.get(hit.user()) ? heardThreshold : threshold))
                    .toList();
        }

        private void search(int bin, BitSet blocks) {
            work.count(WorkMeter.Step.WALSH_BLOCK, blocks.cardinality());
            algebra.correlate(weighted, shifts.get(bin).carrier, turned);
            round(turned.re, scale, firstSample(blocks), endSample(blocks), re);
            round(turned.im, scale, firstSample(blocks), endSample(blocks), im);
            for (int block = blocks.nextSetBit(0); block >= 0; block = blocks.nextSetBit(block + 1)) {
                screen(bin, block * DELAYS, SCREEN_SHARE * heardThreshold * ((double) scale * scale), best);
            }
        }
    }

    private static int firstSample(BitSet blocks) {
        return blocks.nextSetBit(0) * DELAYS;
    }

    private int endSample(BitSet blocks) {
        return Math.min(spanSamples, blocks.length() * DELAYS + 2 * chips + slipSamples);
    }

    /** Of the magnitudes that any pilot may lie on: one sample of each pair, and both wherever its chips slip. */
    private float largestSum(int from, int to) {
        float sum = 0;
        for (int i = from; i < to; i += 2) {
            sum += (float) Math.sqrt(power[i] > power[i + 1] ? power[i] : power[i + 1]);
        }
        return sum + slipSamples * (float) Math.sqrt(algebra.peak(power));
    }

    /** For the screen. A pilot that slips lies on both phases, so this takes their mean. */
    private void setLagGains(double floor) {
        int reach = 2 * chips + slipSamples;
        double energy = 0;
        for (int i = 0; i < Math.min(reach, spanSamples); i++) {
            energy += power[i];
        }
        for (int lag = 0; lag < hopSamples; lag++) {
            lagGains[lag] = (float) (1 / (energy * chips / reach + floor));
            energy += (lag + reach < spanSamples ? power[lag + reach] : 0) - power[lag];
        }
    }

    private void round(float[] values, float scale, int from, int to, short[] out) {
        for (int i = from; i < to; i++) {
            // A cast rounds toward zero, so the value is made positive first.
            int value = (int) (scale * values[i] + 32_768.5f) - 32_768;
            out[i] = (short) value;
            out[partLength + i] = (short) -value;
        }
    }

    /** Keeps each user's strongest peak. */
    private void screen(int bin, int first, double minStrength, Map<Integer, Peak> best) {
        float gain = 0;
        for (int delay = first; delay < first + DELAYS; delay++) {
            gain = Math.max(gain, lagGains[delay]);
        }
        int minPower = Math.max(1, (int) (minStrength / gain));
        walsh.search(re, im, shifts.get(bin).offsets, first, minPower, (delay, column, peakPower) -> {
            if (delay < hopSamples) {
                best.merge(
                        userOfColumn[column],
                        new Peak(bin, delay, column, peakPower * lagGains[delay]),
                        BinaryOperator.maxBy(BY_STRENGTH));
            }
        });
    }

    private Candidate locate(ComplexArray weighted, long start, Peak peak, double floor) {
        boolean inner = peak.bin > 0 && peak.bin < shifts.size() - 1;
        double energy = correlate(weighted, peak, 0);
        for (int side = -1; inner && side <= 1; side += 2) {
            correlate(weighted, peak, side);
        }
        double bins = peak.bin - (shifts.size() - 1) / 2.0 + (inner ? SearchRules.betweenBins(threeBins) : 0);
        return new Candidate(userOfColumn[peak.column], start + peak.delay, (float) (bins * stepHz), (float)
                (threeBins.power(1) / (energy + floor)));
    }

    /** Sets one of the three bins, and returns the energy of the samples that it has read. */
    private float correlate(ComplexArray weighted, Peak peak, int side) {
        Shift shift = shifts.get(peak.bin + side);
        float sumRe = 0;
        float sumIm = 0;
        float energy = 0;
        for (int row : rowOfChip) {
            int negated = shift.offsets[row] >= partLength ? 1 : 0;
            int lag = shift.offsets[row] - negated * partLength;
            int at = peak.delay + lag;
            if (at < spanSamples) {
                energy += power[at];
                float sign = 1 - 2 * ((Integer.bitCount(row & peak.column) + negated) & 1);
                sumRe += sign * (weighted.re[at] * shift.carrier.re[lag] + weighted.im[at] * shift.carrier.im[lag]);
                sumIm += sign * (weighted.im[at] * shift.carrier.re[lag] - weighted.re[at] * shift.carrier.im[lag]);
            }
        }
        threeBins.set(1 + side, sumRe, sumIm);
        return energy;
    }
}
