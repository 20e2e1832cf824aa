package org.otolith.engine.pass;

import org.otolith.engine.advice.Observation;
import org.otolith.modem.notch.NotchedTone;
import org.otolith.modem.segment.Candidate;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.stream.BasebandChunk;
import org.otolith.modem.stream.PassOutput;

/** Adds a {@link Tag} to the modem's segments and chunks, counts their candidates, and sends them on. */
public record TaggedOutput(Tag tag, PacketCounts counts, Downstream out) implements PassOutput {
    @Override
    public boolean wantsResidual() {
        return out.wantsResidual();
    }

    @Override
    public void notched(NotchedTone tone) {
        observe(new Observation.Tone(tone));
    }

    @Override
    public void unlisted(Candidate packet) {
        observe(new Observation.UnlistedUser(packet.user()));
    }

    @Override
    public void echoHeld() {
        counter().addEcho();
    }

    @Override
    public void undecoded(Candidate candidate) {
        counter().addUndecoded();
    }

    /** A flush's samples come again, and are observed then. */
    private void observe(Observation observation) {
        if (tag.flush() == null) {
            out.observe(tag.timeline().latest().hydrophone(), observation);
        }
    }

    PacketCounts.Counter counter() {
        return new PacketCounts.Counter(counts, tag, out::counted);
    }

    @Override
    public void segment(Segment segment) {
        counter().add(segment);
        out.segment(new Tagged<>(tag, segment));
    }

    @Override
    public void baseband(BasebandChunk chunk) {
        out.send(new Tagged<>(tag, new PassMessage.Samples(chunk)));
    }
}
