package org.otolith.engine.frontend;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.engine.Fixtures;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.Origin;
import org.otolith.modem.dsp.SampleRange;
import org.otolith.recording.SampleEncoding;

class RunBookTest {
    private final FrontEndState state = new FrontEndState("pier");
    private final RunBook book = new RunBook(state);

    private static Block block(String run, long from, long to) {
        return block(run, Fixtures.START, from, to);
    }

    private static Block block(String run, Instant start, long from, long to) {
        ByteBuffer samples = ByteBuffer.allocate(2 * (int) (to - from));
        return new Block(new Origin("pier", run, start, null), from, 96_000, SampleEncoding.INT16, samples, false);
    }

    /** Gives a block to the sections that want it, waits for no gap, and returns the samples that had their turn. */
    private List<Long> receive(Block block) {
        List<Long> received = new ArrayList<>();
        for (RunSection section : book.sectionsFor(block)) {
            BlockQueue queue = section.queue;
            if (queue.wants(block)) {
                queue.offer(block, state.health);
            }
            queue.peek(0).ifPresent(turn -> {
                queue.take(turn, state.health);
                LongStream.range(
                                turn.block().firstSample() + turn.usedSamples(),
                                turn.block().endSample())
                        .forEach(received::add);
            });
            book.takeGaps(section);
            if (queue.hasEnded()) {
                end(section);
            }
        }
        return received;
    }

    private void end(RunSection section) {
        state.open.remove(section);
        book.remember(section);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5})
    void everySampleIsReceivedOnceInAnyOrderAndThoughSectionsEndEarly(long seed) {
        Random random = new Random(seed);
        List<Block> blocks = new ArrayList<>();
        for (int from = 0; from < 400; from += 10) {
            blocks.add(block("run", from, from + 10));
            blocks.add(block("run", from / 2, from / 2 + 1 + random.nextInt(30)));
        }
        Collections.shuffle(blocks, random);

        List<Long> received = new ArrayList<>();
        for (Block block : blocks) {
            received.addAll(receive(block));
            if (random.nextInt(5) == 0 && !state.open.isEmpty()) {
                end(state.open.get(random.nextInt(state.open.size())));
            }
        }

        assertThat(received)
                .containsExactlyInAnyOrderElementsOf(
                        LongStream.range(0, 400).boxed().toList());
        assertThat(state.gaps).isEmpty();
    }

    @Test
    void lateSamplesOpenASectionThatEndsWhereTheGapDoes() {
        receive(block("run", 0, 10));
        receive(block("run", 50, 60));
        assertThat(state.gaps).containsExactly(new Gap("run", new SampleRange(10, 50)));

        RunSection late = book.sectionsFor(block("run", 20, 30)).get(0);

        assertThat(late.firstSample).isEqualTo(10);
        assertThat(late.queue.limitSample).hasValue(50);
        assertThat(book.head("run").orElseThrow().queue.nextSample).isEqualTo(60);
        assertThat(book.boundariesOf("run")).containsOnly(0L, 10L, 50L);
    }

    @Test
    void anEndedRunIsIgnoredUntilItIsForgotten() {
        state.heardMillis = 1000;
        receive(block("run", 0, 10));
        receive(block("run", 20, 30));
        end(book.head("run").orElseThrow());

        book.forgetUpTo(999);
        assertThat(receive(block("run", 0, 10))).isEmpty();

        book.forgetUpTo(1000);
        assertThat(state.gaps).isEmpty();
        assertThat(receive(block("run", 0, 10))).hasSize(10);
    }

    @Test
    void aClockThatJumpsUnderTheSameNameStartsAnotherRun() {
        receive(block("run", 0, 10));

        assertThat(receive(block("run", Fixtures.START.plusMillis(900), 0, 10))).isEmpty();
        assertThat(receive(block("run", Fixtures.START.plusSeconds(60), 0, 10))).hasSize(10);

        assertThat(state.open).map(RunSection::name).containsExactly("run", "run@2026-03-01T12:01:00Z/96000Hz");
    }
}
