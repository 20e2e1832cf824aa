package org.otolith.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import org.jtransforms.fft.DoubleFFT_1D;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.otolith.cli.support.NodeExample;
import org.otolith.cli.support.Processes;
import org.otolith.modem.Hydrophone;
import org.otolith.modem.Modem;
import org.otolith.modem.Packet;

/** Measures each row of the manual's table that compares the bridge with the DAC. */
class NodeBridgeIT {
    private static final int USER = 7;
    private static final int RATE_HZ = NodeExample.SAMPLE_RATE_HZ;
    private static final int SYMBOLS = 600;
    private static final int FFT_SIZE = 32_768;
    private static final int FIRST_BIN = (int) (28_400L * FFT_SIZE / RATE_HZ);
    private static final int BINS = 7_200 * FFT_SIZE / RATE_HZ;
    private static final int NOISY_PACKETS = 200;

    @TempDir
    static Path folder;

    private static NodeExample node;

    /** The DAC's row has a drive of 0. */
    record Row(int drivePercent, int timerKhz, int deadNs, double powerDb, double distortionDb, double snrDb) {
        short[] send(byte[] payload) throws IOException, InterruptedException {
            return drivePercent == 0
                    ? node.send(USER, payload)
                    : node.record(node.bridge(USER, payload, timerKhz, drivePercent), timerKhz, deadNs);
        }
    }

    @BeforeAll
    static void build() throws Exception {
        node = NodeExample.build(folder);
    }

    static List<Row> rows() throws IOException {
        return Files.readAllLines(Processes.ROOT.resolve("examples/node/README.md")).stream()
                .filter(line -> line.matches("\\| (DAC|Bridge) \\|.*"))
                .map(line -> Arrays.stream(line.replace('−', '-').split("\\|"))
                        .skip(2)
                        .mapToDouble(cell -> cell.isBlank() ? 0 : Double.parseDouble(cell))
                        .toArray())
                .map(cell -> new Row((int) cell[0], (int) cell[1] * 1000, (int) cell[2], cell[3], cell[4], cell[5]))
                .toList();
    }

    static List<Row> bridgeRows() throws IOException {
        return rows().stream().filter(row -> row.drivePercent() > 0).toList();
    }

    @ParameterizedTest
    @MethodSource("bridgeRows")
    void hasThePowerAndTheDistortionThatTheManualSays(Row row) throws Exception {
        byte[] payload = payload(0);
        double[] dac = band(node.send(USER, payload));
        double[] bridge = band(row.send(payload));
        double powerDb = 10 * Math.log10(energy(bridge) / energy(dac));
        double distortionDb = 10 * Math.log10(energy(bridge) / energyOfBestCopy(dac, bridge) - 1);
        assertThat(new double[] {powerDb, distortionDb})
                .containsExactly(new double[] {row.powerDb(), row.distortionDb()}, within(0.1));
    }

    @Tag("slow")
    @ParameterizedTest
    @MethodSource("rows")
    void needsTheSnrThatTheManualSays(Row row) throws Exception {
        List<short[]> packets = new ArrayList<>();
        for (int seed = 0; seed < 10; seed++) {
            packets.add(row.send(payload(seed)));
        }
        double lowDb = -2;
        double highDb = 2;
        while (highDb - lowDb > 0.1) {
            double snrDb = (lowDb + highDb) / 2;
            if (decoded(packets, snrDb) >= 0.9 * NOISY_PACKETS) {
                highDb = snrDb;
            } else {
                lowDb = snrDb;
            }
        }
        assertThat(highDb).isCloseTo(row.snrDb(), within(0.3));
    }

    private static byte[] payload(int seed) {
        byte[] payload = new byte[23];
        new Random(seed).nextBytes(payload);
        return payload;
    }

    /** Sends the packets in turn through white noise, which is the same for every row. */
    private static int decoded(List<short[]> packets, double snrDb) {
        double symbolEnergy = 2 * energy(band(packets.get(0))) / FFT_SIZE / SYMBOLS;
        double noiseRms = Math.sqrt(symbolEnergy / 2 / Math.pow(10, snrDb / 10));
        SplittableRandom random = new SplittableRandom(1);
        List<Packet> decoded = new ArrayList<>();
        try (Hydrophone hydrophone = Modem.standard().withUsers(USER).listen(RATE_HZ, decoded::add)) {
            for (int i = 0; i < NOISY_PACKETS; i++) {
                short[] packet = packets.get(i % packets.size());
                float[] samples = new float[RATE_HZ / 7];
                for (int n = 0; n < samples.length; n++) {
                    samples[n] =
                            (float) (0.01 * ((n < packet.length ? packet[n] / noiseRms : 0) + random.nextGaussian()));
                }
                hydrophone.accept(samples);
            }
        }
        return decoded.size();
    }

    /** The spectrum within the band, as pairs of a real and an imaginary part. */
    private static double[] band(short[] samples) {
        double[] spectrum = new double[FFT_SIZE];
        Arrays.setAll(spectrum, n -> n < samples.length ? samples[n] : 0);
        new DoubleFFT_1D(FFT_SIZE).realForward(spectrum);
        return Arrays.copyOfRange(spectrum, 2 * FIRST_BIN, 2 * (FIRST_BIN + BINS));
    }

    private static double energy(double[] band) {
        return Arrays.stream(band).map(part -> part * part).sum();
    }

    /** The energy in {@code band} that is a copy of {@code ideal}, with the best delay, gain and phase. */
    private static double energyOfBestCopy(double[] ideal, double[] band) {
        double best = 0;
        for (double delaySamples = 0; delaySamples < 32; delaySamples += 0.05) {
            double re = 0;
            double im = 0;
            for (int k = 0; k < BINS; k++) {
                double crossRe = band[2 * k] * ideal[2 * k] + band[2 * k + 1] * ideal[2 * k + 1];
                double crossIm = band[2 * k + 1] * ideal[2 * k] - band[2 * k] * ideal[2 * k + 1];
                double radians = 2 * Math.PI * k * delaySamples / FFT_SIZE;
                re += crossRe * Math.cos(radians) - crossIm * Math.sin(radians);
                im += crossRe * Math.sin(radians) + crossIm * Math.cos(radians);
            }
            best = Math.max(best, re * re + im * im);
        }
        return best / energy(ideal);
    }
}
