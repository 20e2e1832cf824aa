package org.otolith.pipeline.wire;

import java.io.IOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSchemaCompatibility;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * Records in a checkpoint which type, in which version of the layouts, its bytes are. Checkpoints name this class, so
 * it may not move.
 *
 * @param <T> the values' type
 */
public final class WireSnapshot<T> implements TypeSerializerSnapshot<T> {
    private static final int VERSION = 1;

    private String name;

    /** For Flink, which then calls {@link #readSnapshot}. */
    public WireSnapshot() {
        this("");
    }

    WireSnapshot(String name) {
        this.name = name;
    }

    @Override
    public int getCurrentVersion() {
        return VERSION;
    }

    @Override
    public void writeSnapshot(DataOutputView out) throws IOException {
        out.writeUTF(name);
    }

    @Override
    public void readSnapshot(int version, DataInputView in, ClassLoader loader) throws IOException {
        if (version > VERSION) {
            throw new IOException(
                    "The checkpoint's state has format " + version + "; restore it with a newer Otolith.");
        }
        name = in.readUTF();
    }

    @Override
    @SuppressWarnings("unchecked") // The name was written by a serializer of T.
    public TypeSerializer<T> restoreSerializer() {
        return new WireSerializer<>((WireType<T>) WireType.named(name));
    }

    @Override
    public TypeSerializerSchemaCompatibility<T> resolveSchemaCompatibility(TypeSerializerSnapshot<T> old) {
        return old instanceof WireSnapshot<T> snapshot && snapshot.name.equals(name)
                ? TypeSerializerSchemaCompatibility.compatibleAsIs()
                : TypeSerializerSchemaCompatibility.incompatible();
    }
}
