package org.otolith.modem.baseband;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.setting.Geometry;

/** Measures the level of baseband, on the scale of a packet's level. The fields are open so that they can be stored. */
public final class LevelMeter {
    /** Short enough to fit between packets, and long enough that noise varies by only 9 %. */
    private static final int PIECE_SYMBOLS = 128;

    private static final int PIECE_SAMPLES = Geometry.SAMPLES_PER_SYMBOL * PIECE_SYMBOLS;

    /** Where the quietest tenth of such pieces of noise ends, against their mean. */
    private static final double TENTH_OVER_MEAN = 0.89;

    private static final double SILENCE = 1e-20;

    /** A level under this is digital silence, which reads −200 dBFS. */
    public static final double SILENT_DBFS = -190;

    /** The mean power of each whole piece. */
    public final List<Float> pieces = new ArrayList<>();

    public double pieceEnergy;
    public int pieceSamples;

    public void add(ComplexArray baseband) {
        for (int at = 0; at < baseband.length(); ) {
            int count = Math.min(PIECE_SAMPLES - pieceSamples, baseband.length() - at);
            pieceEnergy += count * baseband.meanPower(at, at + count);
            pieceSamples += count;
            at += count;
            if (pieceSamples == PIECE_SAMPLES) {
                pieces.add((float) (pieceEnergy / PIECE_SAMPLES));
                pieceEnergy = 0;
                pieceSamples = 0;
            }
        }
    }

    public Optional<Float> levelDbfs() {
        return pieces.stream().mapToDouble(power -> power).average().stream()
                .mapToObj(LevelMeter::dbfs)
                .findFirst();
    }

    /** The level between packets and clicks. */
    public Optional<Float> noiseDbfs() {
        return pieces.stream()
                .sorted()
                .skip(pieces.size() / 10)
                .findFirst()
                .map(power -> dbfs(power / TENTH_OVER_MEAN));
    }

    /** A passband RMS of A is a baseband power of 2A². */
    private static float dbfs(double power) {
        return (float) (10 * Math.log10(Math.max(SILENCE, power / 2)));
    }
}
