package org.otolith.engine.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.Random;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.otolith.modem.waveform.Payload;

class SealedFrameTest {
    private static final NodeKey KEY = new NodeKey(HexFormat.of().parseHex("000102030405060708090a0b0c0d0e0f"));
    private static final Payload KNOWN = Payload.ofHex("00010298ce3cf6460b12b162820bda6260a65d727c9d0e");

    @Test
    void theKnownValueIsMadeAndOpened() {
        byte[] data = Arrays.copyOf(HexFormat.of().parseHex("032ca0"), 16);
        assertThat(KEY.seal(7, 258, data)).isEqualTo(KNOWN);
        assertThat(KEY.open(7, KNOWN).orElseThrow()).isEqualTo(data);
        assertThat(NodeKey.counterOf(KEY.seal(7, NodeKey.MAX_COUNTER, data))).isEqualTo(NodeKey.MAX_COUNTER);
    }

    @Test
    void anotherUserAnotherKeyOrAnyAlteredBitFailsTheTag() {
        assertThat(KEY.open(8, KNOWN)).isEmpty();
        assertThat(new NodeKey(new byte[16]).open(7, KNOWN)).isEmpty();
        for (int bit = 0; bit < 8 * KNOWN.length(); bit++) {
            byte[] altered = KNOWN.bytes();
            altered[bit / 8] ^= (byte) (1 << bit % 8);
            assertThat(KEY.open(7, Payload.of(altered))).isEmpty();
        }
    }

    @Test
    void countersInAnyOrderAreTakenOnceEach() {
        Random random = new Random(1);
        Counters counters = new Counters(0);
        TreeSet<Integer> seen = new TreeSet<>();
        for (int i = 0; i < 5000; i++) {
            int counter = random.nextInt(3000);
            assertThat(counters.take(counter)).isEqualTo(seen.add(counter));
            assertThat(counters.missed()).isEqualTo(seen.last() - seen.first() + 1 - seen.size());
        }
        IntStream.range(0, 3000).forEach(counters::take);
        assertThat(counters.ranges).isEqualTo(Map.of(0, 2999));
    }

    @Test
    void tooManyHolesCloseTheNarrowestAndLetNothingInTwice() {
        Counters counters = new Counters(0);
        counters.take(0);
        IntStream.range(0, Counters.MAX_RANGES + 10).forEach(i -> counters.take(1000 + 2 * i));
        assertThat(counters.ranges).hasSize(Counters.MAX_RANGES);
        assertThat(IntStream.range(0, Counters.MAX_RANGES + 10)).noneMatch(i -> counters.take(1000 + 2 * i));
        assertThat(counters.take(500)).as("a counter of the long outage").isTrue();
    }
}
