package org.otolith.engine.pass;

import java.util.function.ObjIntConsumer;
import org.otolith.modem.segment.Segment;
import org.otolith.modem.segment.SegmentResult;
import org.otolith.schemas.HydrophoneStatus;

/** Counts one stage's candidates and packets since the last status. The fields are public for the serializer. */
public final class PacketCounts {
    public int candidates;
    public int decoded;
    public int undecoded;

    /** What is counted. Each is also a metric, under its name in lower case. */
    public enum Kind {
        CANDIDATES,
        DECODED,
        /** Candidates that did not decode in one pass. A later pass may yet decode them. */
        FAILED,
        /** Candidates that did not decode in the last pass, nor in a retry. */
        UNDECODED,
        /** Arrivals that a search found, and that were held back as echoes. No status has a field for these. */
        ECHOES
    }

    /** Adds one message's results to the counts and metrics. It ignores a flush, whose work is repeated later. */
    public record Counter(PacketCounts counts, Tag tag, ObjIntConsumer<Kind> metrics) {
        public void add(Segment segment) {
            counts.candidates +=
                    counted(Kind.CANDIDATES, segment.ownCandidates().size());
        }

        public void add(SegmentResult result) {
            counted(Kind.FAILED, result.failed().size());
        }

        public void addUndecoded() {
            counts.undecoded += counted(Kind.UNDECODED, 1);
        }

        public void addPacket() {
            counts.decoded += counted(Kind.DECODED, 1);
        }

        public void addEcho() {
            counted(Kind.ECHOES, 1);
        }

        private int counted(Kind kind, int count) {
            if (tag.flush() != null) {
                return 0;
            }
            metrics.accept(kind, count);
            return count;
        }
    }

    /** Moves the counts into a copy of the status. */
    public HydrophoneStatus moveInto(HydrophoneStatus status) {
        HydrophoneStatus sum = new HydrophoneStatus();
        status.getSchema().getFields().forEach(field -> sum.put(field.pos(), status.get(field.pos())));
        sum.setCandidates(status.getCandidates() + candidates);
        sum.setDecoded(status.getDecoded() + decoded);
        sum.setFailed(status.getFailed() + undecoded);
        candidates = 0;
        decoded = 0;
        undecoded = 0;
        return sum;
    }

    boolean isEmpty() {
        return candidates == 0 && decoded == 0 && undecoded == 0;
    }
}
