package org.otolith.pipeline.restore;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplitSerializer;
import org.apache.flink.core.fs.FSDataInputStream;
import org.apache.flink.core.io.SimpleVersionedSerialization;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataInputViewStreamWrapper;
import org.apache.flink.runtime.checkpoint.Checkpoints;
import org.apache.flink.runtime.checkpoint.metadata.CheckpointMetadata;
import org.apache.flink.runtime.state.CompletedCheckpointStorageLocation;
import org.apache.flink.runtime.state.OperatorStateHandle;
import org.apache.flink.runtime.state.filesystem.AbstractFsCheckpointStorageAccess;
import org.apache.flink.types.StringValue;
import org.apache.kafka.common.TopicPartition;
import org.otolith.modem.check.Require;
import org.otolith.pipeline.text.Causes;

/** A checkpoint or savepoint, read from outside the job. */
public record Snapshot(String location, CheckpointMetadata metadata) {
    // Checkpoints store these names, so they never change.
    public static final String SOURCE_UID = "samples";
    public static final String SETTINGS_UID = "settings";
    public static final String SETTINGS_STATE = "fixed";

    private interface Element<T> {
        T read(DataInputView in) throws IOException;
    }

    /** Takes a path or URI that Flink can read. */
    public static Snapshot read(String location) throws IOException {
        CompletedCheckpointStorageLocation resolved =
                AbstractFsCheckpointStorageAccess.resolveCheckpointPointer(location);
        try (DataInputStream in = new DataInputStream(
                new BufferedInputStream(resolved.getMetadataHandle().openInputStream()))) {
            return new Snapshot(
                    location,
                    Checkpoints.loadCheckpointMetadata(
                            in, Snapshot.class.getClassLoader(), resolved.getExternalPointer()));
        } catch (RuntimeException e) {
            throw new IOException(Causes.rootMessage(e), e);
        }
    }

    /** It goes on counting after a restore. */
    public long number() {
        return metadata.getCheckpointId();
    }

    /** The lines of {@link FixedSettings}. */
    public List<String> fixedSettings() throws IOException {
        return listState(SETTINGS_UID, SETTINGS_STATE, StringValue::readString);
    }

    /**
     * Refuses to add or remove an optional operator if records are in flight. Flink restores those by the number of
     * their connection, and would give them to the wrong operator.
     *
     * @param optional each optional operator's uid, and whether the new job has it
     */
    public void checkInFlightRecordsFit(Map<String, Boolean> optional) {
        boolean inFlight = metadata.getOperatorStates().stream()
                .flatMap(operator -> operator.getStates().stream())
                .anyMatch(instance -> instance.getInputChannelState().hasState()
                        || instance.getResultSubpartitionState().hasState());
        new TreeMap<>(optional)
                .forEach((uid, wanted) -> Require.that(
                        !inFlight
                                || wanted
                                        == metadata.getOperatorStates().stream()
                                                .anyMatch(operator -> operator.getOperatorUid()
                                                        .equals(Optional.of(uid))),
                        ("The checkpoint is unaligned and holds records in flight, so the operator '%s' cannot be %s; "
                                        + "first run with the old settings, and stop the job cleanly.")
                                .formatted(uid, wanted ? "added" : "removed")));
    }

    /** The offset that the job reads next in each partition. It is negative where nothing has been read. */
    public Map<TopicPartition, Long> positions() throws IOException {
        return listState(SOURCE_UID, "SourceReaderState", Snapshot::readSplit).stream()
                .collect(Collectors.toMap(
                        KafkaPartitionSplit::getTopicPartition, KafkaPartitionSplit::getStartingOffset));
    }

    private static KafkaPartitionSplit readSplit(DataInputView in) throws IOException {
        return SimpleVersionedSerialization.readVersionAndDeSerialize(
                new KafkaPartitionSplitSerializer(), BytePrimitiveArraySerializer.INSTANCE.deserialize(in));
    }

    private <T> List<T> listState(String uid, String name, Element<T> element) throws IOException {
        List<OperatorStateHandle> handles = metadata.getOperatorStates().stream()
                .filter(operator -> operator.getOperatorUid().equals(Optional.of(uid)))
                .flatMap(operator -> operator.getStates().stream())
                .flatMap(instance -> instance.getManagedOperatorState().stream())
                .toList();
        List<T> values = new ArrayList<>();
        for (OperatorStateHandle handle : handles) {
            OperatorStateHandle.StateMetaInfo list =
                    handle.getStateNameToPartitionOffsets().get(name);
            try (FSDataInputStream in = handle.openInputStream()) {
                for (long offset : list == null ? new long[0] : list.getOffsets()) {
                    in.seek(offset);
                    values.add(element.read(new DataInputViewStreamWrapper(in)));
                }
            }
        }
        return values;
    }
}
