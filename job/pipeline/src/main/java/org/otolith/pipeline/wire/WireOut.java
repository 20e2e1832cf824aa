package org.otolith.pipeline.wire;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.Collection;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.ShortFloats;

/** Writes lists, texts, arrays and other parts of the stored formats. It writes only the newest format version. */
final class WireOut {
    final DataOutputView data;

    /** Writes one value. */
    interface Writer<T> {
        void write(WireOut out, T value) throws IOException;
    }

    WireOut(DataOutputView data) {
        this.data = data;
    }

    <T> void list(Collection<T> values, Writer<T> writer) throws IOException {
        data.writeInt(values.size());
        for (T value : values) {
            writer.write(this, value);
        }
    }

    <T> void nullable(@Nullable T value, Writer<T> writer) throws IOException {
        data.writeBoolean(value != null);
        if (value != null) {
            writer.write(this, value);
        }
    }

    void optionalLong(OptionalLong value) throws IOException {
        nullable(value.isPresent() ? value.getAsLong() : null, (out, present) -> data.writeLong(present));
    }

    void optionalDouble(OptionalDouble value) throws IOException {
        nullable(value.isPresent() ? value.getAsDouble() : null, (out, present) -> data.writeDouble(present));
    }

    void text(String text) throws IOException {
        data.writeUTF(text);
    }

    void instant(Instant instant) throws IOException {
        data.writeLong(instant.getEpochSecond());
        data.writeInt(instant.getNano());
    }

    /** Takes a buffer that is backed by an array. */
    void bytes(ByteBuffer bytes) throws IOException {
        data.writeInt(bytes.remaining());
        data.write(bytes.array(), bytes.arrayOffset() + bytes.position(), bytes.remaining());
    }

    void floats(float[] values) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(Float.BYTES * values.length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asFloatBuffer().put(values);
        bytes(bytes);
    }

    void shortFloats(ShortFloats values) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(Short.BYTES * values.length()).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asShortBuffer().put(values.bits);
        bytes(bytes);
    }

    void complex(ComplexArray values) throws IOException {
        floats(values.re);
        floats(values.im);
    }
}
