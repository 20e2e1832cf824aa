package org.otolith.schemas;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Map;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Values as users have stored them. A new version of a schema adds a line here; no line ever changes. */
class StoredRecordsTest {
    private static final Map<String, RecordCodec<?>> CODECS = Map.of(
            "samples",
            RecordCodec.SAMPLES,
            "packets",
            RecordCodec.PACKETS,
            "status",
            RecordCodec.STATUS,
            "rejects",
            RecordCodec.REJECTS,
            "transmissions",
            RecordCodec.TRANSMISSIONS,
            "readings",
            RecordCodec.READINGS,
            "nodes",
            RecordCodec.NODES,
            "links",
            RecordCodec.LINKS,
            "positions",
            RecordCodec.POSITIONS);

    @ParameterizedTest
    @CsvFileSource(resources = "/stored-records.tsv", delimiter = '\t', quoteCharacter = '\'')
    void aStoredRecordReadsWholeFromAvroAndFromJson(String topic, String avroHex, String json) throws IOException {
        RecordCodec<?> codec = CODECS.get(topic);
        SpecificRecord record = codec.decode(HexFormat.of().parseHex(avroHex));
        assertThat(RecordJson.write(record)).isEqualTo(json);
        assertThat(codec.decodeOutput(json.getBytes(StandardCharsets.UTF_8))).isEqualTo(record);
    }

    @ParameterizedTest
    @ValueSource(strings = {"{", "{}", "{\"topic\": 3}"})
    void otherJsonIsRefused(String json) {
        assertThatThrownBy(() -> RecordCodec.REJECTS.decodeOutput(json.getBytes(StandardCharsets.UTF_8)))
                .hasMessageContaining("not a Reject in JSON");
    }
}
