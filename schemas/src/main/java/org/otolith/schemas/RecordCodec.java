package org.otolith.schemas;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.LinkedHashMap;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.message.BinaryMessageEncoder;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificRecord;
import org.apache.avro.util.ClassSecurityValidator;

/**
 * Reads and writes one topic's values in Avro's single-object encoding. Thread-safe.
 *
 * @param <T> the topic's record
 */
public final class RecordCodec<T extends SpecificRecord> {
    static {
        // Avro makes only classes that it trusts. Saying so here spares every JVM of a cluster a flag.
        ClassSecurityValidator.setGlobal(ClassSecurityValidator.composite(
                ClassSecurityValidator.getGlobal(),
                type -> type.getPackageName().equals(RecordCodec.class.getPackageName())));
    }

    public static final RecordCodec<SampleBlock> SAMPLES =
            new RecordCodec<>(SampleBlock.class, SampleBlock.getClassSchema());
    public static final RecordCodec<Packet> PACKETS = new RecordCodec<>(Packet.class, Packet.getClassSchema());
    public static final RecordCodec<Reject> REJECTS = new RecordCodec<>(Reject.class, Reject.getClassSchema());

    public static final RecordCodec<HydrophoneStatus> STATUS =
            new RecordCodec<>(HydrophoneStatus.class, HydrophoneStatus.getClassSchema());

    public static final RecordCodec<Transmission> TRANSMISSIONS =
            new RecordCodec<>(Transmission.class, Transmission.getClassSchema());

    public static final RecordCodec<Reading> READINGS = new RecordCodec<>(Reading.class, Reading.getClassSchema());
    public static final RecordCodec<NodeStatus> NODES =
            new RecordCodec<>(NodeStatus.class, NodeStatus.getClassSchema());

    public static final RecordCodec<Link> LINKS = new RecordCodec<>(Link.class, Link.getClassSchema());
    public static final RecordCodec<Position> POSITIONS = new RecordCodec<>(Position.class, Position.getClassSchema());

    private static final short MARKER = 0x01C3;
    private static final int HEADER_BYTES = 10;

    private final Class<T> type;
    private final Schema schema;
    private final long fingerprint;
    private final BinaryMessageEncoder<T> encoder;
    private final SpecificDatumReader<T> reader;

    private RecordCodec(Class<T> type, Schema schema) {
        this.type = type;
        this.schema = schema;
        SpecificData model = SpecificData.getForClass(type);
        fingerprint = SchemaNormalization.parsingFingerprint64(schema);
        encoder = new BinaryMessageEncoder<>(model, schema);
        // A map keeps the order of its writer, which only the plain reader allows.
        if (schema.getFields().stream().anyMatch(field -> field.schema().getType() == Schema.Type.MAP)) {
            model.setFastReaderEnabled(false);
        }
        reader = new SpecificDatumReader<>(schema, schema, model) {
            @Override
            protected Object newMap(Object old, int size) {
                return new LinkedHashMap<>();
            }
        };
    }

    public Schema schema() {
        return schema;
    }

    /** Reads a value of an output topic, which is in {@link RecordJson JSON} if the job was asked for that. */
    public T decodeOutput(byte[] value) throws MalformedRecordException {
        return value.length > 0 && value[0] == '{' ? type.cast(RecordJson.read(schema, value)) : decode(value);
    }

    /** Writes a record of any topic. */
    public static byte[] encodeAny(SpecificRecord record) {
        return Stream.of(PACKETS, STATUS, REJECTS, TRANSMISSIONS, READINGS, NODES, LINKS, POSITIONS, SAMPLES)
                .filter(codec -> codec.type.isInstance(record))
                .findFirst()
                .orElseThrow()
                .encodeCast(record);
    }

    private byte[] encodeCast(SpecificRecord record) {
        return encode(type.cast(record));
    }

    public byte[] encode(T record) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try {
            encoder.encode(record, out);
        } catch (IOException e) {
            throw new UncheckedIOException("Writing to memory failed.", e);
        }
        return out.toByteArray();
    }

    /**
     * Reads a value into a new record. Avro's own message decoder reads through a stream, and would allocate whatever a
     * false length asks for; on an array it checks each length against what is there.
     *
     * @throws MalformedRecordException if the bytes are anything else
     */
    public T decode(byte[] value) throws MalformedRecordException {
        ByteBuffer header = ByteBuffer.wrap(value).order(ByteOrder.LITTLE_ENDIAN);
        if (value.length < HEADER_BYTES || header.getShort() != MARKER) {
            throw new MalformedRecordException("The value is not in Avro's single-object encoding.");
        }
        if (header.getLong() != fingerprint) {
            throw new MalformedRecordException(
                    "The value was written with a schema that Otolith does not know; a %s starts with c301%016x."
                            .formatted(schema.getName(), Long.reverseBytes(fingerprint)));
        }
        BinaryDecoder decoder =
                DecoderFactory.get().binaryDecoder(value, HEADER_BYTES, value.length - HEADER_BYTES, null);
        try {
            T record = reader.read(null, decoder);
            if (decoder.isEnd()) {
                return record;
            }
        } catch (IOException | RuntimeException e) {
            throw new MalformedRecordException("The value is cut short or does not follow its schema.", e);
        }
        throw new MalformedRecordException("The value has bytes left over after its record.");
    }
}
