package org.otolith.pipeline.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.platform.commons.support.ReflectionSupport;

/**
 * Every wire type, as it is written now and as each release wrote it. 0.1.0's serializers wrote the files in {@code
 * wire/1}, and 0.2.0's those in {@code wire/2}. Each holds a snapshot, then the first draws of {@link WireValues}. None
 * ever changes.
 */
class WireTypeTest {
    private static final int DRAWS = 100;
    private static final int STORED_DRAWS = 16;
    private static final Set<WireType<?>> SINCE_VERSION_2 = Set.of(
            WireType.NODE_INPUT, WireType.READING, WireType.NODE_STATUS, WireType.COVERAGE, WireType.NODE_MEMORY);
    private static final Set<WireType<?>> SINCE_VERSION_3 = Set.of(
            WireType.LINK, WireType.LINK_STATE, WireType.MESSAGE_UPDATE, WireType.POSITION, WireType.POSITION_STATE);

    static Stream<WireType<?>> types() {
        return Arrays.stream(WireType.class.getFields())
                .filter(field -> field.getType() == WireType.class)
                .map(field -> (WireType<?>)
                        ReflectionSupport.tryToReadFieldValue(field, null).getOrThrow(IllegalStateException::new));
    }

    /** Each type with each released version that had it. */
    private static Stream<Arguments> released(Predicate<WireType<?>> wanted) {
        return types().filter(wanted)
                .flatMap(type -> IntStream.range(
                                SINCE_VERSION_3.contains(type) ? 3 : SINCE_VERSION_2.contains(type) ? 2 : 1,
                                WireSnapshot.VERSION)
                        .mapToObj(version -> Arguments.of(type, version)));
    }

    static Stream<Arguments> releasedTypes() {
        return released(type -> true);
    }

    /** Coverage is immutable, but it only rests in state and is never in flight. */
    static Stream<Arguments> releasedMessages() {
        return released(type -> !type.mutable && !type.equals(WireType.COVERAGE));
    }

    private static <T> TypeSerializer<T> serializer(WireType<T> type) {
        return type.createSerializer(new SerializerConfigImpl());
    }

    private static <T> byte[] write(WireType<T> type, List<T> values) throws IOException {
        DataOutputSerializer out = new DataOutputSerializer(1024);
        for (T value : values) {
            serializer(type).serialize(value, out);
        }
        return out.getCopyOfBuffer();
    }

    private static <T> List<T> readAll(TypeSerializer<T> serializer, DataInputDeserializer in) throws IOException {
        List<T> values = new ArrayList<>();
        while (in.available() > 0) {
            values.add(serializer.deserialize(in));
        }
        return values;
    }

    private static DataInputDeserializer stored(WireType<?> type, int version) throws IOException {
        return new DataInputDeserializer(
                Files.readAllBytes(Path.of("src/test/resources/wire/" + version, type.name + ".bin")));
    }

    private static <T> TypeSerializerSnapshot<T> readSnapshot(DataInputDeserializer in) throws IOException {
        return TypeSerializerSnapshot.readVersionedSnapshot(in, WireTypeTest.class.getClassLoader());
    }

    private static <T> TypeSerializerSnapshot<T> reread(TypeSerializerSnapshot<T> snapshot) throws IOException {
        DataOutputSerializer out = new DataOutputSerializer(128);
        TypeSerializerSnapshot.writeVersionedSnapshot(out, snapshot);
        return readSnapshot(new DataInputDeserializer(out.getCopyOfBuffer()));
    }

    @Test
    void theDrawsTryEveryFieldAndVariant() {
        assertThat(Fields.untried(types().map(type -> WireValues.draw(type, WireSnapshot.VERSION, DRAWS))
                        .toList()))
                .as("what WireValues must vary")
                .isEmpty();
    }

    @ParameterizedTest
    @MethodSource("types")
    <T> void whatIsWrittenOrCopiedComesBackTheSame(WireType<T> type) throws IOException {
        List<T> values = WireValues.draw(type, WireSnapshot.VERSION, DRAWS);
        TypeSerializer<T> restored =
                reread(serializer(type).snapshotConfiguration()).restoreSerializer();
        assertThat(restored).isEqualTo(serializer(type));
        assertThat(Fields.of(readAll(restored, new DataInputDeserializer(write(type, values)))))
                .isEqualTo(Fields.of(values));
        assertThat(Fields.of(values.stream().map(restored::copy).toList())).isEqualTo(Fields.of(values));
    }

    @ParameterizedTest
    @MethodSource("releasedTypes")
    <T> void aReleasedVersionIsReadThroughItsSnapshot(WireType<T> type, int version) throws IOException {
        DataInputDeserializer in = stored(type, version);
        TypeSerializerSnapshot<T> old = readSnapshot(in);
        assertThat(Fields.of(readAll(old.restoreSerializer(), in)))
                .isEqualTo(Fields.of(WireValues.draw(type, version, STORED_DRAWS)));
        assertThat(serializer(type)
                        .snapshotConfiguration()
                        .resolveSchemaCompatibility(old)
                        .isCompatibleAfterMigration())
                .isTrue();
    }

    /** As from an unaligned checkpoint. A message with no tag needs a marker before its layout can change. */
    @ParameterizedTest
    @MethodSource("releasedMessages")
    <T> void aReleasedVersionInFlightIsReadWithNoSnapshot(WireType<T> type, int version) throws IOException {
        DataInputDeserializer in = stored(type, version);
        readSnapshot(in);
        assertThat(Fields.of(readAll(serializer(type), in)))
                .isEqualTo(Fields.of(WireValues.draw(type, version, STORED_DRAWS)));
    }

    @Test
    void aMessageInFlightHandsItsOwnVersionToTheReaderOfItsValue() throws IOException {
        var versions = TaggedFormats.readInFlight(in -> in.version);
        for (int version = 1; version < WireSnapshot.VERSION; version++) {
            DataInputDeserializer old = stored(WireType.SEGMENT, version);
            readSnapshot(old);
            assertThat(versions.read(new WireIn(old, WireSnapshot.VERSION)).value())
                    .isEqualTo(version);
        }
        byte[] fresh = write(WireType.SEGMENT, WireValues.draw(WireType.SEGMENT, WireSnapshot.VERSION, 1));
        assertThat(versions.read(new WireIn(new DataInputDeserializer(fresh), 1))
                        .value())
                .isEqualTo(WireSnapshot.VERSION);
    }

    @Test
    void aNewerVersionIsRefusedInStateAndInFlight() {
        int newer = WireSnapshot.VERSION + 1;
        assertThatThrownBy(() -> reread(new WireSnapshot<>(WireType.CANCEL_STATE.name, newer)))
                .hasMessageContainingAll("format " + newer, "restore it with a newer");
        byte[] message = ByteBuffer.allocate(64).putInt(-newer).array();
        assertThatThrownBy(() -> serializer(WireType.SEGMENT).deserialize(new DataInputDeserializer(message)))
                .hasMessageContainingAll("format " + newer, "restore it with a newer");
    }

    @Test
    void onlyTheSameTypeInTheSameVersionIsTakenAsItIs() {
        WireSnapshot<Object> now = new WireSnapshot<>("block", WireSnapshot.VERSION);
        assertThat(now.resolveSchemaCompatibility(new WireSnapshot<>("block", WireSnapshot.VERSION))
                        .isCompatibleAsIs())
                .isTrue();
        assertThat(now.resolveSchemaCompatibility(new WireSnapshot<>("raw", 1)).isIncompatible())
                .isTrue();
    }

    @Test
    void anOldSerializerKeepsItsVersionAndWritesNothingUnderIt() throws IOException {
        var old = new WireSerializer<>(WireType.CANCEL_STATE, 1);
        var state = WireValues.draw(WireType.CANCEL_STATE, 1, STORED_DRAWS);
        assertThat(reread(old.snapshotConfiguration()).restoreSerializer())
                .isEqualTo(old)
                .isNotEqualTo(serializer(WireType.CANCEL_STATE));
        assertThat(Fields.of(state.stream().map(old::copy).toList())).isEqualTo(Fields.of(state));
        assertThatThrownBy(() -> old.serialize(state.get(0), new DataOutputSerializer(1024)))
                .hasMessageContaining("format 1 cannot be written");
    }

    @Test
    void theValuesThatStoodForNoneInVersionTwoAreReadAsNone() throws IOException {
        DataOutputSerializer out = new DataOutputSerializer(64);
        out.writeLong(Long.MAX_VALUE);
        out.writeLong(0);
        out.writeDouble(Double.POSITIVE_INFINITY);
        WireIn in = new WireIn(new DataInputDeserializer(out.getCopyOfBuffer()), 2);

        assertThat(in.optionalLong(Long.MAX_VALUE)).isEmpty();
        assertThat(in.optionalLong(Long.MAX_VALUE)).hasValue(0);
        assertThat(in.optionalDouble()).isEmpty();
    }
}
