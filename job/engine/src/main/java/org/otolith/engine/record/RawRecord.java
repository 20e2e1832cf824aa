package org.otolith.engine.record;

import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;
import org.otolith.schemas.MalformedRecordException;
import org.otolith.schemas.RecordCodec;
import org.otolith.schemas.Reject;

/** A Kafka record's position and bytes, before they are parsed or checked. The buffer wraps a whole array. */
public record RawRecord(String topic, int partition, long offset, ByteBuffer value) {
    private static final int QUOTED_BYTES = 64;

    /** Takes a record with no value as an empty one. */
    public static RawRecord of(String topic, int partition, long offset, byte @Nullable [] value) {
        return new RawRecord(topic, partition, offset, ByteBuffer.wrap(value == null ? new byte[0] : value));
    }

    /** For a record of an output topic that only Otolith writes to. */
    @SuppressWarnings("ByteBufferBackingArray") // It wraps a whole array.
    public <T extends SpecificRecord> T decode(RecordCodec<T> codec) {
        try {
            return codec.decodeOutput(value.array());
        } catch (MalformedRecordException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Reject reject(String reason) {
        return new Reject(topic, partition, offset, reason, value.slice(0, Math.min(QUOTED_BYTES, value.limit())));
    }
}
