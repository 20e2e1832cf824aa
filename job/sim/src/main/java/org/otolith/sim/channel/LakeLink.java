package org.otolith.sim.channel;

import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.waveform.Profile;

/** A shallow lake: surface and bottom echoes by the image method under a rippling surface, and a diffuse tail. */
final class LakeLink implements FrequencyResponse {
    private static final double DEPTH_M = 7;
    private static final Range NODE_DEPTH_M = new Range(2, 4.5);
    private static final int MAX_BOTTOM_BOUNCES = 4;
    private static final double SURFACE_REFLECTION = -0.7;
    private static final double WEAKEST_ECHO = 0.004;
    private static final double RIPPLE_M = 0.003;
    private static final Range WAVE_HZ = new Range(0.3, 1.5);
    private static final int WAVES = 4;
    private static final double TAIL_DECAY_S = 0.009;
    private static final double TAIL_DOPPLER_HZ = 0.3;

    /** The tail is this many groups of scatterers, each drifting at its own rate. */
    private static final int TAIL_GROUPS = 12;

    private static final int SCATTERERS_PER_GROUP = 50;

    private final Band band;
    private final List<Image> echoes = new ArrayList<>();
    private final List<Scatterers> tail = new ArrayList<>();
    private float scale = 1;

    private record Wave(double hz, double phase) {}

    private record Image(double gain, double delayS, double swayS, List<Wave> waves) {}

    private record Scatterers(ComplexArray response, double dopplerHz) {}

    /** Takes the tail's power against the echoes'. */
    LakeLink(Band band, double distanceM, double tailDb, RandomGenerator random) {
        this.band = band;
        double sourceM = NODE_DEPTH_M.draw(random);
        double receiverM = NODE_DEPTH_M.draw(random);
        double rangeM = Math.sqrt(distanceM * distanceM - Math.pow(sourceM - receiverM, 2));
        for (int k = -MAX_BOTTOM_BOUNCES; k <= MAX_BOTTOM_BOUNCES; k++) {
            addImage(distanceM, rangeM, 2 * k * DEPTH_M + sourceM - receiverM, Math.abs(k), Math.abs(k), random);
            addImage(distanceM, rangeM, 2 * k * DEPTH_M - sourceM - receiverM, Math.abs(k - 1), Math.abs(k), random);
        }
        double echoPower = echoes.stream().mapToDouble(e -> e.gain() * e.gain()).sum();
        addTail(echoPower * Math.pow(10, tailDb / 10), random);
        // The middle 60 % of the band is where a packet's spectrum is flat.
        double meanPower = IntStream.range(0, 16)
                .mapToDouble(i -> at(1.37 * i).meanPower(band.bins() / 5, 4 * band.bins() / 5))
                .average()
                .orElseThrow();
        scale = (float) (1 / Math.sqrt(meanPower));
    }

    private void addImage(
            double directM, double rangeM, double heightM, int surface, int bottom, RandomGenerator random) {
        double lengthM = Math.hypot(rangeM, heightM);
        double steepness = Math.abs(heightM) / lengthM;
        double bottomReflection = 0.55 - 0.3 * steepness;
        double gain = Math.pow(SURFACE_REFLECTION, surface) * Math.pow(bottomReflection, bottom) * directM / lengthM;
        double delayS = (lengthM - directM) / Profile.SOUND_SPEED_MPS;
        if (Math.abs(gain) > WEAKEST_ECHO && delayS < Band.MAX_DELAY_S) {
            double swayS = 2 * RIPPLE_M * steepness * Math.sqrt(surface) / Profile.SOUND_SPEED_MPS;
            List<Wave> waves = Stream.generate(() -> new Wave(WAVE_HZ.draw(random), random.nextDouble(2 * Math.PI)))
                    .limit(WAVES)
                    .toList();
            echoes.add(new Image(gain, delayS, swayS, waves));
        }
    }

    private void addTail(double power, RandomGenerator random) {
        for (int group = 0; group < TAIL_GROUPS; group++) {
            ComplexArray response = new ComplexArray(band.bins());
            for (int i = 0; i < SCATTERERS_PER_GROUP; i++) {
                double delayS = random.nextDouble(0.001, Band.MAX_DELAY_S);
                band.addPath(response, Math.exp(-delayS / TAIL_DECAY_S / 2), random.nextDouble(2 * Math.PI), delayS);
            }
            response.scale((float) Math.sqrt(power / TAIL_GROUPS / response.meanPower(0, band.bins())));
            tail.add(new Scatterers(response, TAIL_DOPPLER_HZ * random.nextGaussian()));
        }
    }

    @Override
    public ComplexArray at(double timeS) {
        ComplexArray response = new ComplexArray(band.bins());
        for (Image echo : echoes) {
            double ripple = echo.waves().stream()
                    .mapToDouble(wave -> Math.sin(2 * Math.PI * wave.hz() * timeS + wave.phase()))
                    .sum();
            band.addPath(response, echo.gain(), 0, echo.delayS() + echo.swayS() * ripple * Math.sqrt(2.0 / WAVES));
        }
        for (Scatterers group : tail) {
            float cos = (float) Math.cos(2 * Math.PI * group.dopplerHz() * timeS);
            float sin = (float) Math.sin(2 * Math.PI * group.dopplerHz() * timeS);
            for (int k = 0; k < band.bins(); k++) {
                response.re[k] += cos * group.response().re[k] - sin * group.response().im[k];
                response.im[k] += cos * group.response().im[k] + sin * group.response().re[k];
            }
        }
        response.scale(scale);
        return response;
    }
}
