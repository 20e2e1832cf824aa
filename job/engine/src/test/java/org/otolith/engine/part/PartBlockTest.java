package org.otolith.engine.part;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.otolith.modem.waveform.Payload;

class PartBlockTest {
    private static final byte[] HELLO = "hello".repeat(4).getBytes(StandardCharsets.US_ASCII);

    @Test
    void theManualHasTheKnownValue() {
        String lines = PartBlock.of(HELLO, 258, 16).parts(1).stream()
                .map(part -> HexFormat.of().formatHex(part.data()))
                .collect(Collectors.joining("\n"));
        assertThat(Path.of("../../docs/messages.md"))
                .content(StandardCharsets.UTF_8)
                .contains(lines);
    }

    @Test
    void anyPartsAsManyAsTheMessageHasGiveItBack() {
        Random random = new Random(1);
        for (int trial = 0; trial < 200; trial++) {
            int frameBytes = 4 + random.nextInt(30);
            byte[] message = new byte[random.nextInt(PartBlock.maxMessageBytes(frameBytes) + 1)];
            random.nextBytes(message);
            PartBlock block = PartBlock.of(message, random.nextInt(), frameBytes);
            List<Part> parts = new ArrayList<>(block.parts(random.nextInt(Part.MAX_PARTS - block.needed() + 1)));
            assertThat(parts).allMatch(part -> Part.of(part.data()).equals(part) && part.data().length == frameBytes);
            Collections.shuffle(parts, random);

            assertThat(PartBlock.join(parts.subList(0, block.needed()))
                            .orElseThrow()
                            .message())
                    .isEqualTo(message);
        }
    }

    @Test
    void partsOfTwoMessagesThatDifferInOneBitNeverJoinIntoAThird() {
        List<Part> one = PartBlock.of(HELLO, 1, 8).parts(4);
        Random random = new Random(1);
        for (int bit = 0; bit < 8 * HELLO.length; bit++) {
            byte[] other = HELLO.clone();
            other[bit / 8] ^= (byte) (1 << bit % 8);
            List<Part> two = PartBlock.of(other, 1, 8).parts(4);
            List<Part> mixed = IntStream.range(0, one.size())
                    .mapToObj(i -> (random.nextBoolean() ? one : two).get(i))
                    .collect(Collectors.toCollection(ArrayList::new));
            Collections.shuffle(mixed, random);

            PartBlock.join(mixed.subList(0, one.size() - 4))
                    .ifPresent(block ->
                            assertThat(Payload.of(block.message())).isIn(Payload.of(HELLO), Payload.of(other)));
        }
    }

    @Test
    void whatDoesNotFitIsRefusedWithTheLimit() {
        assertThatThrownBy(() -> PartBlock.of(new byte[827], 0, 16)).hasMessageContaining("parts carry 826");
        assertThatThrownBy(() -> PartBlock.of(new byte[120], 0, 16).parts(119)).hasMessageContaining("0 and 118");
    }
}
