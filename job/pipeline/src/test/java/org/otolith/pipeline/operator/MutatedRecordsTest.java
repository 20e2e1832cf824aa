package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.apache.flink.streaming.api.operators.ProcessOperator;
import org.apache.flink.streaming.util.OneInputStreamOperatorTestHarness;
import org.junit.jupiter.params.ParameterizedTest;
import org.otolith.engine.Fixtures;
import org.otolith.engine.Seeds;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.DownConverter;
import org.otolith.engine.record.Origin;
import org.otolith.engine.record.Packets;
import org.otolith.engine.record.RawRecord;
import org.otolith.engine.setting.ArraySet;
import org.otolith.modem.baseband.ComplexDemodulator;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.waveform.Profile;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.RecordCodec;
import org.otolith.schemas.RecordJson;
import org.otolith.sim.Scene;
import org.otolith.sim.channel.Arrival;

/** Maven runs this under a heap of 64 MB, which a false length that was believed would burst. */
@org.junit.jupiter.api.Tag("small-heap")
class MutatedRecordsTest {
    private static final ReceiverSettings SETTINGS = Fixtures.settings(ReceiverKind.JOINT);

    /** Mostly near the ends, where all the fields but the samples lie. */
    private static byte[] mutate(byte[] valid, RandomGenerator random) {
        byte[] value =
                random.nextInt(10) == 0 ? Arrays.copyOf(valid, 1 + random.nextInt(valid.length + 20)) : valid.clone();
        for (int count = 1 + random.nextInt(3); count > 0; count--) {
            int at = random.nextInt(random.nextInt(5) == 0 ? value.length : Math.min(40, value.length));
            at = random.nextBoolean() ? at : value.length - 1 - at;
            value[at] = (byte) (random.nextBoolean() ? random.nextInt() : value[at] ^ (1 << random.nextInt(8)));
        }
        return value;
    }

    @ParameterizedTest
    @Seeds({1, 2, 3})
    void mutatedRecordsGiveOnlyRejectsOrTruePacketsAndTouchNoOtherHydrophone(long seed) throws Exception {
        RandomGenerator random = new SplittableRandom(seed);
        Scene scene = Fixtures.scene(2, 3);
        List<Block> good =
                Fixtures.moved(Fixtures.blocks(scene, 0, 4800), new Origin("the bystander", "run", null, null), 0);
        List<Block> victim = Fixtures.blocks(scene, 1, 4800);
        DownConverter converter =
                new DownConverter(Profile.DEFAULT, new ComplexDemodulator(Profile.DEFAULT, 192_000, Kernels.best()));
        try (HarnessChain chain = new HarnessChain(SETTINGS);
                var parse = new OneInputStreamOperatorTestHarness<>(
                        new ProcessOperator<>(new ParseFunction(Profile.DEFAULT, ArraySet.NONE)))) {
            parse.setup(WireType.BLOCK.createSerializer(null));
            parse.open();
            int passed = 0;
            for (int i = 0; i < good.size(); i++) {
                for (Block block : List.of(victim.get(i), converter.convert(victim.get(i)))) {
                    for (int copy = 0; copy < 5; copy++) {
                        parse.processElement(
                                RawRecord.of(
                                        "samples", 0, i, mutate(RecordCodec.SAMPLES.encode(block.toRecord()), random)),
                                0);
                    }
                }
                passed += parse.extractOutputValues().size();
                chain.sendAll(parse.extractOutputValues());
                parse.getOutput().clear();
                chain.sendAll(List.of(good.get(i)));
            }
            assertThat(passed).isGreaterThan(100);
            assertThat(parse.getSideOutput(SideOutputs.REJECTS)).hasSize(10 * good.size() - passed);
            chain.pause(Duration.ofDays(2));
            assertThat(chain.stateEntriesAndTimers()).isZero();
            assertThat(chain.packets)
                    .containsAll(Fixtures.receiveDirectly(SETTINGS, good))
                    .map(Packets::payload)
                    .isSubsetOf(scene.truth().stream().map(Arrival::payload).toList());
            assertThat(chain.statuses)
                    .allSatisfy(status -> assertThat(RecordJson.write(status)).doesNotContain("NaN"));
        }
    }
}
