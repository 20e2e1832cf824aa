package org.otolith.pipeline.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.modem.link.ArrivalKind;
import org.otolith.modem.link.DelayProfile;
import org.otolith.modem.link.Sounding;

class LinkFormatsTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 256, 513})
    void everyCodeOfADelayProfileComesBack(int count) throws IOException {
        byte[] codes = new byte[count];
        IntStream.range(0, count).forEach(i -> codes[i] = (byte) (i + i / 256));
        Sounding sounding = new Sounding(1, 0, ArrivalKind.MAIN, 0, new DelayProfile(codes, count, 1));
        DataOutputSerializer bytes = new DataOutputSerializer(16);

        new WireOut(bytes).list(List.of(sounding), LinkFormats::writeSounding);

        WireIn in = new WireIn(new DataInputDeserializer(bytes.getCopyOfBuffer()), WireSnapshot.VERSION);
        assertThat(LinkFormats.readSoundings(in).get(0).profile().codes()).isEqualTo(codes);
    }
}
