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

/** Serves one {@link WireType} to Flink. Stateless. */
final class WireSerializer<T> extends TypeSerializer<T> {
    private static final long serialVersionUID = 1L;

    private final WireType<T> type;

    WireSerializer(WireType<T> type) {
        this.type = type;
    }

    @Override
    public void serialize(T value, DataOutputView target) throws IOException {
        type.writer.write(new WireOut(target), value);
    }

    @Override
    public T deserialize(DataInputView source) throws IOException {
        return type.reader.read(new WireIn(source));
    }

    @Override
    public T deserialize(T reuse, DataInputView source) throws IOException {
        return deserialize(source);
    }

    /** Flink copies state only when it is touched while a checkpoint is being written. */
    @Override
    public T copy(T from) {
        if (!type.isMutable()) {
            return from;
        }
        try {
            DataOutputSerializer buffer = new DataOutputSerializer(1 << 16);
            serialize(from, buffer);
            return deserialize(new DataInputDeserializer(buffer.wrapAsByteBuffer()));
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
        return !type.isMutable();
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
        return new WireSnapshot<>(type.name);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof WireSerializer<?> serializer && type.equals(serializer.type);
    }

    @Override
    public int hashCode() {
        return type.hashCode();
    }
}
