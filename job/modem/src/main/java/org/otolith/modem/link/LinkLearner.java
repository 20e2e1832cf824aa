package org.otolith.modem.link;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.Geometry;

/**
 * Equation 17: folds each decoded packet's sounding into its link's profile. It assumes that a link's delays change
 * little between two packets, and starts again where they have. Not thread-safe.
 */
public final class LinkLearner {
    /** The users heard most lately that are remembered. Each costs up to 5 kB of state in each pass but the last. */
    public static final int MAX_LINKS = 64;

    /** In clean packets. More gives a smoother profile, and follows a drifting node more slowly. */
    private static final float MAX_WEIGHT = 12;

    /** A sounding with this error counts a quarter. Less leans harder on the few cleanest packets. */
    private static final float CLEAN_ERROR = 1e-3f;

    /** A delay shows a path above this many times its error. Less compares noise. */
    private static final float PATH_ERRORS = 2;

    /** Profiles this little alike are of different places. More forgets a link that has only faded. */
    private static final float UNLIKE = 0.45f;

    /** And this much alike, of the same place. */
    private static final float ALIKE = 0.7f;

    /** That of a link heard once. */
    private static final float FIRST_TRUST = 0.6f;

    /** The last packet's share of the trust. More drops a roaming node's memory sooner, and a sound one by chance. */
    private static final float TRUST_STEP = 0.4f;

    /** A link under this is not used. */
    private static final float MIN_TRUST = 0.3f;

    /** Any two profiles agree at their strongest paths, so this much around them is left out of the likeness. */
    private static final int PEAK_SYMBOLS = 2;

    /** Both profiles are taken to share this much energy, so that two with few clear paths count as alike. */
    private static final float BENEFIT_ERRORS = 20;

    private final ProfileAligner aligner;
    private final float[][] fresh;
    private final float[][] old;
    private final float[][] mean;
    private final float[] seen;
    private final float[] remembered;

    public LinkLearner(int taps, Kernels kernels) {
        aligner = new ProfileAligner(taps, kernels);
        fresh = new float[DelayProfile.TERMS][taps];
        old = new float[DelayProfile.TERMS][taps];
        mean = new float[DelayProfile.TERMS][taps];
        seen = new float[taps];
        remembered = new float[taps];
    }

    /** Learns from the packets that arrived before a sample, in their order. */
    public void learnBefore(LinkMemory memory, long sample) {
        memory.waiting.sort(Comparator.comparingLong(Sounding::sample).thenComparingInt(Sounding::user));
        while (!memory.waiting.isEmpty() && memory.waiting.get(0).sample() < sample) {
            Sounding sounding = memory.waiting.remove(0);
            Predicate<LinkProfile> same = link -> sounding.isOf(link.user(), link.kind());
            Optional<LinkProfile> known = memory.links.stream().filter(same).findFirst();
            memory.links.removeIf(same);
            memory.links.add(known.map(link -> learn(link, sounding))
                    .orElseGet(() -> new LinkProfile(
                            sounding.user(),
                            sounding.kind(),
                            sounding.lagSamples(),
                            sounding.profile(),
                            weight(sounding.profile()),
                            FIRST_TRUST)));
            if (memory.links.size() > MAX_LINKS) {
                memory.links.remove(0);
            }
        }
    }

    /** The links that have earned their use. */
    public static List<LinkProfile> trusted(LinkMemory memory) {
        return memory.links.stream().filter(link -> link.trust() >= MIN_TRUST).toList();
    }

    private static float weight(DelayProfile sounding) {
        float clean = CLEAN_ERROR / (CLEAN_ERROR + sounding.error());
        return clean * clean;
    }

    private LinkProfile learn(LinkProfile link, Sounding latest) {
        DelayProfile sounding = latest.profile();
        int terms = Math.max(sounding.terms(), link.profile().terms());
        for (int term = 0; term < Math.max(2, terms); term++) {
            sounding.read(term, fresh[term]);
            link.profile().read(term, old[term]);
        }
        float floor = PATH_ERRORS * Math.max(sounding.error(), link.profile().error());
        amplitudes(fresh, floor, seen);
        amplitudes(old, floor, remembered);
        int shift = aligner.bestShift(seen, remembered);
        float sameness =
                Math.max(0, Math.min(1, (likeness(shift, BENEFIT_ERRORS * floor) - UNLIKE) / (ALIKE - UNLIKE)));
        float weight = Math.min(MAX_WEIGHT, link.weight()) * sameness + weight(sounding);
        float share = weight(sounding) / weight;
        // The profile keeps its place, unless it is mostly new.
        int oldShift = share > 0.5f ? shift : 0;
        for (int term = 0; term < terms; term++) {
            Arrays.fill(mean[term], 0);
            // A sounding says nothing of the terms that it lacks.
            add(old[term], oldShift, term < sounding.terms() ? 1 - share : sameness, mean[term]);
            add(fresh[term], oldShift - shift, share, mean[term]);
        }
        float error = (float) Math.hypot((1 - share) * link.profile().error(), share * sounding.error());
        float trust = link.trust() + TRUST_STEP * (sameness - link.trust());
        return new LinkProfile(
                link.user(), latest.kind(), latest.lagSamples(), DelayProfile.of(mean, terms, error), weight, trust);
    }

    private static void add(float[] values, int shift, float share, float[] sum) {
        int to = Math.min(sum.length, sum.length + shift);
        for (int k = Math.max(0, shift); k < to; k++) {
            sum[k] += share * values[k - shift];
        }
    }

    /** Amplitudes rather than powers, so that the many faint paths have a say. */
    private static void amplitudes(float[][] power, float floor, float[] out) {
        float[] steady = power[0];
        float[] slope = power[1];
        for (int k = 0; k < out.length; k++) {
            float excess = steady[k] + slope[k] - floor;
            out[k] = (float) Math.sqrt(0.5f * (excess + Math.abs(excess)));
        }
    }

    /** The cosine between the two, lined up. */
    private float likeness(int shift, float benefit) {
        int from = Math.max(0, shift);
        int to = Math.min(seen.length, seen.length + shift);
        int peak = from;
        for (int k = from; k < to; k++) {
            peak = seen[k] * remembered[k - shift] > seen[peak] * remembered[peak - shift] ? k : peak;
        }
        float product = benefit;
        float seenEnergy = benefit + Float.MIN_NORMAL;
        float rememberedEnergy = benefit + Float.MIN_NORMAL;
        for (int k = from; k < to; k++) {
            if (Math.abs(k - peak) > Geometry.SAMPLES_PER_SYMBOL * PEAK_SYMBOLS) {
                product += seen[k] * remembered[k - shift];
                seenEnergy += seen[k] * seen[k];
                rememberedEnergy += remembered[k - shift] * remembered[k - shift];
            }
        }
        return (float) (product / Math.sqrt((double) seenEnergy * rememberedEnergy));
    }
}
