package org.otolith.engine.pass;

import org.otolith.schemas.HydrophoneStatus;

/** What one stage has detected and decoded since the last status. */
public final class PacketCounts {
    public int candidates;
    public int decoded;
    public int failed;

    /** Moves the counts into a copy of the status. */
    public HydrophoneStatus moveInto(HydrophoneStatus status) {
        HydrophoneStatus sum = new HydrophoneStatus();
        status.getSchema().getFields().forEach(field -> sum.put(field.pos(), status.get(field.pos())));
        sum.setCandidates(status.getCandidates() + candidates);
        sum.setDecoded(status.getDecoded() + decoded);
        sum.setFailed(status.getFailed() + failed);
        candidates = 0;
        decoded = 0;
        failed = 0;
        return sum;
    }

    boolean isEmpty() {
        return candidates == 0 && decoded == 0 && failed == 0;
    }
}
