package org.otolith.pipeline.wire;

import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/** Flink's serializer for one {@link WireType} and format version. With an old version it can only read. */
final class WireSerializer<T> extends TypeSerializer<T> {
    private static final long serialVersionUID = 2L;

    private final WireType<T> type;
    private final int version;

    WireSerializer(WireType<T> type, int version) {
        this.type = type;
        this.version = version;
    }

    @Override
    public void serialize(T value, DataOutputView target) throws IOException {
        // The heap backend asks this of state that no operator has opened, and would label the new bytes as old.
        if (version != WireSnapshot.VERSION) {
            throw new IOException(
                    "The %s of format %s cannot be written; its operator must open it first.".formatted(type, version));
        }
        type.writer.write(new WireOut(target), value);
    }

    @Override
    public T deserialize(DataInputView source) throws IOException {
        return type.reader.read(new WireIn(source, version));
    }

    @Override
    public T deserialize(T reuse, DataInputView source) throws IOException {
        return deserialize(source);
    }

    /** Flink copies state only when it is touched while a checkpoint is being written. */
    @Override
    public T copy(T from) {
        if (!type.mutable) {
            return from;
        }
        try {
            DataOutputSerializer buffer = new DataOutputSerializer(1 << 16);
            type.writer.write(new WireOut(buffer), from);
            return type.reader.read(
                    new WireIn(new DataInputDeserializer(buffer.wrapAsByteBuffer()), WireSnapshot.VERSION));
        } catch (IOException e) {
            throw new UncheckedIOException("Copying in memory failed.", e);
        }
    }

    @Override
    public T copy(T from, T reuse) {
        return copy(from);
    }

    @Override
    public void copy(DataInputView source, DataOutputView target) throws IOException {
        serialize(deserialize(source), target);
    }

    @Override
    public boolean isImmutableType() {
        return !type.mutable;
    }

    @Override
    public TypeSerializer<T> duplicate() {
        return this;
    }

    /** Null tells Flink that there is no instance to reuse. */
    @Override
    public @Nullable T createInstance() {
        return null;
    }

    @Override
    public int getLength() {
        return -1;
    }

    @Override
    public TypeSerializerSnapshot<T> snapshotConfiguration() {
        return new WireSnapshot<>(type.name, version);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof WireSerializer<?> serializer
                && type.equals(serializer.type)
                && version == serializer.version;
    }

    @Override
    public int hashCode() {
        return 31 * type.hashCode() + version;
    }
}
