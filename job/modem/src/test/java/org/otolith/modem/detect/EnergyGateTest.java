package org.otolith.modem.detect;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.modem.TestSignal;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.Geometry;
import org.otolith.modem.waveform.Profile;

class EnergyGateTest {
    private static final int HOP = Geometry.of(Profile.DEFAULT).hopSamples();
    private static final int PACKETS = 40;
    private static final int APART = 4044;

    private final EnergyGate gate =
            new EnergyGate(Profile.DEFAULT, Kernels.best().algebra());

    /** The blocks that are open, with the noise read off the last second as the detector does. */
    private BitSet open(Baseband baseband, int window) {
        float quietest = Float.MAX_VALUE;
        for (int earlier = Math.max(1, window - 8); earlier <= window; earlier++) {
            quietest =
                    Math.min(quietest, gate.read(baseband, (long) earlier * HOP).noiseFloor());
        }
        return gate.read(baseband, (long) window * HOP).gate(quietest).open;
    }

    private int openBlocks(Baseband baseband) {
        return IntStream.range(1, (int) baseband.end() / HOP - 3)
                .map(window -> open(baseband, window).cardinality())
                .sum();
    }

    /** Packets that fall silent between two of their own times, in noise. */
    private static Baseband packets(double snrDb, double fadeFromS, double fadeToS) {
        TestSignal signal = new TestSignal((PACKETS + 2) * APART / 12_000.0);
        for (int i = 1; i <= PACKETS; i++) {
            signal.packet(1, TestSignal.payload(i), i * APART / 12_000.0, 1);
            for (int at = (int) (fadeFromS * 192_000); at < fadeToS * 192_000; at++) {
                signal.samples()[16 * i * APART + at] = 0;
            }
        }
        return signal.noise(snrDb, 1).baseband();
    }

    @Test
    void noiseClicksAndSilenceLeaveNextToNothingOpen() {
        TestSignal signal = new TestSignal(20).noise(0, 1);
        IntStream.range(0, 120).forEach(i -> signal.samples()[31_111 * i] = 1000);

        assertThat(openBlocks(signal.baseband())).isLessThan(10);
        assertThat(openBlocks(new Baseband(0, new ComplexArray(20_000)))).isZero();
    }

    @Test
    void aLonePacketLeavesAFewBlocksOpen() {
        assertThat(openBlocks(packets(12, 0, 0))).isBetween(PACKETS, 16 * PACKETS);
    }

    @ParameterizedTest
    @CsvSource({"-1.5, 0, 0", "0, 0, 0", "30, 0, 0", "10, 0.04, 0.06", "10, 0, 0.02", "10, 0.08, 0.1"})
    void aPacketsOwnBlockIsOpenHoweverFaintOrFadingIfItCanDecode(double snrDb, double fadeFromS, double fadeToS) {
        Baseband baseband = packets(snrDb, fadeFromS, fadeToS);

        assertThat(IntStream.rangeClosed(1, PACKETS)
                        .map(i -> i * APART)
                        .filter(at -> !open(baseband, at / HOP).get(at % HOP / EnergyGate.BLOCK)))
                .isEmpty();
    }
}
