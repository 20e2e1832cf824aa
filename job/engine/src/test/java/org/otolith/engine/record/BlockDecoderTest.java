package org.otolith.engine.record;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.otolith.engine.Fixtures;
import org.otolith.recording.SampleEncoding;

class BlockDecoderTest {
    private static final int VALUES = 1 << Short.SIZE;

    @Test
    void everySixteenBitValueComesOutAsItsEncodingSaysWhateverCameBefore() {
        ByteBuffer stored = ByteBuffer.allocate(Short.BYTES * VALUES).order(ByteOrder.LITTLE_ENDIAN);
        for (int i = 0; i < VALUES; i++) {
            stored.putShort(Short.BYTES * i, (short) (Short.MIN_VALUE + i));
        }
        Origin origin = Fixtures.blocks(Fixtures.scene(1, 1), 0, VALUES).get(0).origin();
        Block block = new Block(origin, 0, 192_000, SampleEncoding.INT16, stored.asReadOnlyBuffer(), true);
        float[] expected = SampleEncoding.INT16.decode(stored);
        assertThat(expected).startsWith(-1f).endsWith(1 - 0x1p-15f);

        BlockDecoder decoder = new BlockDecoder();
        for (int skip : new int[] {VALUES - 3, 0, 1, 37, VALUES}) {
            assertThat(decoder.passband(block, skip)).isEqualTo(Arrays.copyOfRange(expected, skip, VALUES));
        }
    }
}
