package org.otolith.schemas;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.junit.jupiter.api.Test;

class RecordCodecTest {
    private static final SampleBlock BLOCK = new SampleBlock(
            "pier",
            "run",
            7L,
            Instant.ofEpochSecond(5, 1000),
            192_000,
            Encoding.INT24,
            ByteBuffer.wrap(new byte[6]),
            new SourceInfo("a.wav", 2, "id", 0d),
            true,
            new BasebandInfo(32_000, 0.5f, 0f));

    @Test
    void avrosOwnMessageCodersReadAndWriteTheSameBytes() throws IOException {
        byte[] value = RecordCodec.SAMPLES.encode(BLOCK);
        assertThat(SampleBlock.fromByteBuffer(ByteBuffer.wrap(value))).isEqualTo(BLOCK);
        assertThat(RecordCodec.SAMPLES.decode(BLOCK.toByteBuffer().array())).isEqualTo(BLOCK);
    }

    @Test
    void anythingElseIsRefusedWithAReason() {
        byte[] value = RecordCodec.SAMPLES.encode(BLOCK);
        assertThatThrownBy(() -> RecordCodec.PACKETS.decode(value))
                .hasMessageContaining("schema that Otolith does not know");
        assertThatThrownBy(() -> RecordCodec.SAMPLES.decode(Arrays.copyOf(value, value.length + 1)))
                .hasMessageContaining("left over");
        for (int length = 0; length < value.length; length++) {
            byte[] cut = Arrays.copyOf(value, length);
            assertThatThrownBy(() -> RecordCodec.SAMPLES.decode(cut)).isInstanceOf(MalformedRecordException.class);
        }
    }

    @Test
    void aLengthThatLiesAllocatesNothing() {
        // The first string claims 2 GB, more than this JVM's heap has free.
        byte[] value = ByteBuffer.wrap(RecordCodec.SAMPLES.encode(BLOCK))
                .put(10, HexFormat.of().parseHex("80feffff0f"))
                .array();
        assertThatThrownBy(() -> RecordCodec.SAMPLES.decode(value)).hasMessageContaining("cut short");
    }

    @Test
    void everyFieldIsDocumented() {
        assertThat(Stream.of(
                                SampleBlock.getClassSchema(),
                                Packet.getClassSchema(),
                                Reject.getClassSchema(),
                                HydrophoneStatus.getClassSchema(),
                                SourceInfo.getClassSchema(),
                                Transmission.getClassSchema(),
                                ReceptionInfo.getClassSchema(),
                                BasebandInfo.getClassSchema())
                        .flatMap(schema -> schema.getFields().stream()))
                .map(Schema.Field::doc)
                .doesNotContainNull();
    }
}
