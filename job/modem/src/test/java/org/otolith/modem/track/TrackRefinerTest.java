package org.otolith.modem.track;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.modem.PlantedSignal;
import org.otolith.modem.TestSignal;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.waveform.Profile;
import org.otolith.modem.waveform.Transmitter;

class TrackRefinerTest {
    private static final int LEAD = PlantedSignal.LEAD;
    private final TrackSteps steps = new TrackSteps(PlantedSignal.PROFILE, Kernels.best());
    private final Interference alone = new Interference(PlantedSignal.GEOMETRY);

    private float update(Track track, Baseband residual) {
        float change = steps.refiner.update(track, residual, alone);
        track.schedule.updates++;
        return change;
    }

    @Test
    void updatesDecodeAPlantedPacketFindItsShiftAndLeaveOnlyTheNoise() {
        PlantedSignal planted = new PlantedSignal()
                .packet(1, new PlantedSignal.Path(LEAD, 0, 1, 1.2), new PlantedSignal.Path(LEAD + 90, 0.5, 0, 1.2));
        ComplexArray packet = planted.samples.copy();
        ComplexArray heard = planted.noise(0.1, 1).samples;
        Baseband residual = new Baseband(0, heard.copy());
        Track track = steps.track(new Candidate(1, LEAD, 0, 100), new Track.Detected(), List.of());

        assertThat(update(track, residual)).isGreaterThan(1);
        assertThat(track.symbols.payload()).isEqualTo(TestSignal.payload(1));
        update(track, residual);
        assertThat(update(track, residual)).as("a settled track moves no more").isLessThan(0.01f);
        assertThat(track.estimate.dopplerHz).isCloseTo(1.2, within(0.1));
        assertThat(PlantedSignal.differenceDb(track.estimate.signal, packet)).isLessThan(-22);
        ComplexArray sum = residual.held();
        sum.add(track.estimate.signal, 0, 1);
        assertThat(PlantedSignal.differenceDb(sum, heard)).isLessThan(-100);
    }

    @Test
    void aDeepFitFollowsPathsThatTurnAgainstEachOther() {
        PlantedSignal planted = new PlantedSignal()
                .packet(1, new PlantedSignal.Path(LEAD, 1, 0, 1), new PlantedSignal.Path(LEAD + 50, 0, 1, -1));
        ComplexArray packet = planted.samples.copy();
        Baseband residual = new Baseband(0, planted.noise(0.01, 2).samples);
        Track track = steps.track(new Candidate(1, LEAD, 0, 100), new Track.Detected(), List.of());
        track.symbols.decide(TestSignal.payload(1));
        steps.refiner.settle(track, residual, alone);
        // Steady taps would leave 4 (0.1 π)² / 3, which is −9 dB.
        assertThat(PlantedSignal.differenceDb(track.estimate.signal, packet)).isLessThan(-20);
    }

    @Test
    void aFaintPacketGetsNoChangeFittedSinceThatWouldBeNoise() {
        Baseband residual = new Baseband(
                0,
                new PlantedSignal()
                        .packet(1, new PlantedSignal.Path(LEAD, 1, 0))
                        .noise(1, 4)
                        .samples);
        Track track = steps.track(new Candidate(1, LEAD, 0, 100), new Track.Detected(), List.of());
        track.symbols.decide(TestSignal.payload(1));
        steps.refiner.settle(track, residual, alone);
        assertThat(track.estimate.channel.taps().active).isOne();
    }

    @Test
    void aFalseAlarmTakesNextToNothingOutOfTheResidual() {
        ComplexArray heard = new PlantedSignal().noise(1, 3).samples;
        Baseband residual = new Baseband(0, heard.copy());
        Track track = steps.track(new Candidate(1, LEAD, 0, 20), new Track.Detected(), List.of());
        update(track, residual);
        assertThat(track.group().isHopeless(track, steps.decoder)).isTrue();
        assertThat(PlantedSignal.differenceDb(residual.held(), heard)).isLessThan(-20);
    }

    @Test
    void aDominantPacketGetsMoreTermsForItsFastPaths() {
        PlantedSignal planted = new PlantedSignal()
                .packet(
                        1,
                        new PlantedSignal.Path(LEAD, 1, 0),
                        new PlantedSignal.Path(LEAD + 50, 0, 0.6, 10),
                        new PlantedSignal.Path(LEAD + 90, 0.6, 0, -10));
        ComplexArray packet = planted.samples.copy();
        Baseband residual = new Baseband(0, planted.noise(0.001, 2).samples);
        Track track = steps.track(new Candidate(1, LEAD, 0, 100), new Track.Detected(), List.of());
        track.symbols.decide(TestSignal.payload(1));

        steps.refiner.update(track, residual, new Interference(PlantedSignal.GEOMETRY, 0.001f));

        assertThat(track.estimate.dominant).isTrue();
        // Three terms would leave −9 dB.
        assertThat(PlantedSignal.differenceDb(track.estimate.signal, packet)).isLessThan(-22);
    }

    @ParameterizedTest
    @CsvSource({"true, 1", "false, 0"})
    void aDeepFitCancelsTheDistortionOfABridgeAndFindsNoneInALinearPacket(boolean bridge, float saturation) {
        TestSignal signal = new TestSignal(0.3).noise(40, 1);
        Transmitter transmitter = new Transmitter(Profile.DEFAULT, 192_000);
        ComplexArray sent = transmitter.analytic(1, TestSignal.payload(1), 0);
        int edge = transmitter.leadSamples() - (bridge ? 16 : transmitter.leadSamples());
        for (int i = edge; i < sent.length() - edge; i++) {
            signal.samples()[19_200 - transmitter.leadSamples() + i] +=
                    sent.re[i] * (bridge ? (float) Math.sqrt(2 / sent.power(i)) : 1);
        }
        ComplexArray span = signal.span(0.1);
        Baseband residual = new Baseband(0, span.copy());
        Track track = steps.track(new Candidate(1, LEAD, 0, 100), new Track.Detected(), List.of());
        track.symbols.decide(TestSignal.payload(1));

        steps.refiner.settle(track, residual, alone);

        assertThat(track.estimate.channel.taps().saturation).isCloseTo(saturation, within(0.15f));
        // A linear channel alone leaves about −15 dB of a bridge's packet.
        assertThat(PlantedSignal.differenceDb(track.estimate.signal, span)).isLessThan(-22);
    }
}
