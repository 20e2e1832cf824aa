package org.otolith.modem.notch;

import java.util.ArrayList;
import java.util.List;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.dsp.ComplexArray;

/** What the {@link ToneNotch} remembers of one stretch. The fields are open so that they can be stored. */
public final class NotchState {
    /** The samples that have not gone out. */
    public final Baseband held;

    public final List<Line> lines = new ArrayList<>();

    /** Of machines' lines, for frames that have not gone out. */
    public final List<NotchBand> bands = new ArrayList<>();

    /** The next frame to look at, and the next to go out. */
    public long nextFrame;

    public long nextOut;

    /** What the last frame that went out takes from the next one's first half; empty for nothing. */
    public ComplexArray overlap = new ComplexArray(0);

    /** Goes on from the frame in which the held samples start. */
    public NotchState(Baseband held) {
        this.held = held;
        nextFrame = Math.floorDiv(held.start(), ToneNotch.HOP);
        nextOut = nextFrame;
    }

    public static NotchState startingAt(long sample) {
        return new NotchState(new Baseband(sample, new ComplexArray(0)));
    }

    /** A state that goes on from here by itself. */
    public NotchState copy() {
        NotchState copy = new NotchState(new Baseband(held.start(), held.held()));
        lines.forEach(line -> copy.lines.add(line.copy()));
        copy.bands.addAll(bands);
        copy.nextFrame = nextFrame;
        copy.nextOut = nextOut;
        copy.overlap = overlap;
        return copy;
    }
}
