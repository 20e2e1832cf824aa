package org.otolith.modem.loss;

import java.util.ArrayList;
import java.util.List;
import org.otolith.modem.baseband.Baseband;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.DecodedPacket;
import org.otolith.modem.stream.Clues;

/** What the {@link LossFinder} remembers of one stretch. The fields are public for the serializer. */
public final class LossState {
    public final Baseband residual;

    /** The decoded arrivals that may yet have an echo, without their taps. */
    public final List<DecodedPacket> known = new ArrayList<>();

    public final Clues clues = Clues.none();

    /** The pilots of the latest findings, so that none is reported twice. */
    public final List<Candidate> reported = new ArrayList<>();

    /** Everything that arrived before this sample has been reported. */
    public long doneSample;

    /** No burst is looked for before this sample. */
    public long nextBurstSample;

    public LossState(Baseband residual) {
        this.residual = residual;
        doneSample = residual.start();
        nextBurstSample = residual.start();
    }

    /** The state of a stretch whose first chunk starts at this sample. */
    public static LossState startingAt(long sample) {
        return new LossState(new Baseband(sample, new ComplexArray(0)));
    }
}
