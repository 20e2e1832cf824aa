package org.otolith.pipeline.wire;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.Predicate;
import org.apache.flink.core.memory.DataInputView;
import org.jspecify.annotations.Nullable;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.dsp.ShortFloats;

/** Reads what {@link WireOut} wrote, in this release or an earlier one. */
final class WireIn {
    final DataInputView data;

    /** The version of the layouts that wrote the bytes. A newer field is {@code in.version >= 3 ? read : default}. */
    final int version;

    /** Reads one value. */
    interface Reader<T> {
        T read(WireIn in) throws IOException;
    }

    WireIn(DataInputView data, int version) {
        this.data = data;
        this.version = version;
    }

    <T> List<T> list(Reader<T> reader) throws IOException {
        return list(data.readInt(), reader);
    }

    /** A list whose size has been read already. */
    <T> List<T> list(int size, Reader<T> reader) throws IOException {
        List<T> values = new ArrayList<>(size);
        for (int i = 0; i < size; i++) {
            values.add(reader.read(this));
        }
        return values;
    }

    <T> @Nullable T nullable(Reader<T> reader) throws IOException {
        return data.readBoolean() ? reader.read(this) : null;
    }

    /** Before version 3, a chosen value stood for none. */
    <T> @Nullable T nullable(Reader<T> reader, Predicate<T> wasNone) throws IOException {
        T value = version >= 3 ? nullable(reader) : reader.read(this);
        return version < 3 && wasNone.test(value) ? null : value;
    }

    OptionalLong optionalLong(long oldNone) throws IOException {
        Long value = nullable(in -> data.readLong(), old -> old == oldNone);
        return value == null ? OptionalLong.empty() : OptionalLong.of(value);
    }

    OptionalDouble optionalDouble() throws IOException {
        Double value = nullable(in -> data.readDouble(), old -> old == Double.POSITIVE_INFINITY);
        return value == null ? OptionalDouble.empty() : OptionalDouble.of(value);
    }

    String text() throws IOException {
        return data.readUTF();
    }

    Instant instant() throws IOException {
        return Instant.ofEpochSecond(data.readLong(), data.readInt());
    }

    ByteBuffer bytes() throws IOException {
        byte[] bytes = new byte[data.readInt()];
        data.readFully(bytes);
        return ByteBuffer.wrap(bytes);
    }

    float[] floats() throws IOException {
        ByteBuffer bytes = bytes().order(ByteOrder.LITTLE_ENDIAN);
        float[] values = new float[bytes.remaining() / Float.BYTES];
        bytes.asFloatBuffer().get(values);
        return values;
    }

    ShortFloats shortFloats() throws IOException {
        ByteBuffer bytes = bytes().order(ByteOrder.LITTLE_ENDIAN);
        short[] bits = new short[bytes.remaining() / Short.BYTES];
        bytes.asShortBuffer().get(bits);
        return new ShortFloats(bits);
    }

    ComplexArray complex() throws IOException {
        return new ComplexArray(floats(), floats());
    }

    /** Adds a list of keys, each with its value, to a map. */
    <K, V> void into(Map<K, V> map, Reader<K> key, Reader<V> value) throws IOException {
        list(in -> Map.entry(key.read(in), value.read(in))).forEach(entry -> map.put(entry.getKey(), entry.getValue()));
    }
}
