package org.otolith.pipeline.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.modem.dsp.ShortFloats;
import org.otolith.modem.segment.FittedTaps;

class LinkFormatsTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 9, 254, 255, 256, 510, 3000})
    void tapsComeBackWhetherTheyAreDenseOrSparse(int spacing) throws IOException {
        BitSet places = new BitSet();
        IntStream.iterate(spacing % 2 * spacing, place -> place < 5000, place -> place + spacing)
                .forEach(places::set);
        DataOutputSerializer bytes = new DataOutputSerializer(16);

        LinkFormats.writeTaps(new WireOut(bytes), new FittedTaps(places, ShortFloats.EMPTY, 0));

        WireIn in = new WireIn(new DataInputDeserializer(bytes.getCopyOfBuffer()), WireSnapshot.VERSION);
        assertThat(LinkFormats.readTaps(in).places()).isEqualTo(places);
    }
}
