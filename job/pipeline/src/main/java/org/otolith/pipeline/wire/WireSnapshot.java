package org.otolith.pipeline.wire;

import java.io.IOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSchemaCompatibility;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * Tells Flink, in a checkpoint, the {@link WireType} and format version of some stored state. Checkpoints contain this
 * class's name, so it must not be moved or renamed.
 *
 * <p>{@link #restoreSerializer} reads old state. Flink's heap backend reads all state at the restore, and writes the
 * new format at the next checkpoint. The RocksDB backend keeps the old bytes, and converts them when an operator opens
 * its state, but only if {@link #resolveSchemaCompatibility} asks for a migration.
 */
public final class WireSnapshot<T> implements TypeSerializerSnapshot<T> {
    /** One number for all layouts. It rises once between two releases: 0.1.0 wrote 1, and 0.2.0 wrote 2. */
    static final int VERSION = 3;

    private String name;
    private int version;

    /** For Flink, which then calls {@link #readSnapshot}. */
    public WireSnapshot() {
        this("", VERSION);
    }

    WireSnapshot(String name, int version) {
        this.name = name;
        this.version = version;
    }

    /** Refuses what a later release wrote. */
    static int readable(int version) throws IOException {
        if (version > VERSION) {
            throw new IOException(
                    "The checkpoint has format %s, and this Otolith reads up to %s; restore it with a newer one."
                            .formatted(version, VERSION));
        }
        return version;
    }

    /** Flink stores this beside the bytes, so it stays old while they do. */
    @Override
    public int getCurrentVersion() {
        return version;
    }

    @Override
    public void writeSnapshot(DataOutputView out) throws IOException {
        out.writeUTF(name);
    }

    @Override
    public void readSnapshot(int storedVersion, DataInputView in, ClassLoader loader) throws IOException {
        version = readable(storedVersion);
        name = in.readUTF();
    }

    @Override
    @SuppressWarnings("unchecked") // The name was written by a serializer of T.
    public TypeSerializer<T> restoreSerializer() {
        return new WireSerializer<>((WireType<T>) WireType.named(name), version);
    }

    @Override
    public TypeSerializerSchemaCompatibility<T> resolveSchemaCompatibility(TypeSerializerSnapshot<T> old) {
        if (!(old instanceof WireSnapshot<T> stored) || !stored.name.equals(name)) {
            return TypeSerializerSchemaCompatibility.incompatible();
        }
        return stored.version == version
                ? TypeSerializerSchemaCompatibility.compatibleAsIs()
                : TypeSerializerSchemaCompatibility.compatibleAfterMigration();
    }
}
