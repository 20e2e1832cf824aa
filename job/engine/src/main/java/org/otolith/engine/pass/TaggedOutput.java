package org.otolith.engine.pass;

import org.otolith.modem.notch.NotchedTone;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.modem.stream.PassOutput;

/**
 * Tags the modem's output, and counts the candidates in it.
 *
 * @param tag for every message
 * @param tally takes the count, unless the work is provisional and will be done again
 * @param out where the messages go
 */
public record TaggedOutput(Tag tag, PacketCounts tally, Downstream out) implements PassOutput {
    @Override
    public boolean wantsResidual() {
        return out.wantsResidual();
    }

    @Override
    public void notched(NotchedTone tone) {
        if (tag.flush() == null) {
            out.notched(new Tagged<>(tag, tone));
        }
    }

    @Override
    public void unlisted(Candidate packet) {
        if (tag.flush() == null) {
            out.stranger(new Tagged<>(tag, packet));
        }
    }

    @Override
    public void segment(Segment segment) {
        tally.candidates += tag.flush() == null ? segment.ownCandidates() : 0;
        out.segment(new Tagged<>(tag, segment));
    }

    @Override
    public void baseband(BasebandChunk chunk) {
        out.send(new Tagged<>(tag, new PassMessage.Samples(chunk)));
    }
}
