package org.otolith.engine.site;

import java.io.Serializable;
import org.otolith.modem.check.Require;

/** The range in which the speed of sound is believed to lie. */
public record SoundSpeed(double lowestMps, double highestMps) implements Serializable {
    /** From cold fresh water to a warm sea is about this far on each side of 1500 m/s. */
    private static final double GUESS_WITHIN_MPS = 50;

    public static final SoundSpeed DEFAULT = guess(1500);

    public SoundSpeed {
        Require.inRange("sound-speed-mps", lowestMps, 1200, 1800);
        Require.inRange("sound-speed-mps", highestMps, 1200, 1800);
        Require.that(lowestMps <= highestMps, "sound-speed-mps must give its lower end first, such as [1480, 1510].");
    }

    public static SoundSpeed guess(double mps) {
        Require.inRange("sound-speed-mps", mps, 1300, 1700);
        return new SoundSpeed(mps - GUESS_WITHIN_MPS, mps + GUESS_WITHIN_MPS);
    }

    public double middleMps() {
        return (lowestMps + highestMps) / 2;
    }
}
