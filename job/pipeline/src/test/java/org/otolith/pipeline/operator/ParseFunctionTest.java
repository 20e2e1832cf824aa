package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HexFormat;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.flink.streaming.api.operators.ProcessOperator;
import org.apache.flink.streaming.util.OneInputStreamOperatorTestHarness;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.otolith.engine.Fixtures;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.RawRecord;
import org.otolith.engine.setting.ArraySet;
import org.otolith.modem.waveform.Profile;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.BasebandInfo;
import org.otolith.schemas.Encoding;
import org.otolith.schemas.SampleBlock;

class ParseFunctionTest {
    private static final Block GOOD =
            Fixtures.blocks(Fixtures.scene(1, 1), 0, 1001).get(3);

    private static RawRecord changed(Consumer<SampleBlock> change) {
        SampleBlock record = GOOD.toRecord();
        change.accept(record);
        return Fixtures.raw(record);
    }

    private static RawRecord patched(int at, String hex) {
        RawRecord record = Fixtures.raw(GOOD.toRecord());
        record.value().put(at, HexFormat.of().parseHex(hex));
        return record;
    }

    static Stream<Arguments> badRecords() {
        return Stream.of(
                Arguments.of(RawRecord.of("samples", 0, 0, null), "single-object"),
                Arguments.of(RawRecord.of("samples", 0, 0, new byte[500]), "single-object"),
                Arguments.of(patched(2, "0102030405060708"), "schema that Otolith does not know"),
                Arguments.of(patched(10, "80feffff0f"), "cut short"),
                Arguments.of(
                        changed(record -> record.setSamples(ByteBuffer.allocate(Block.MAX_SAMPLE_BYTES + 2))),
                        "16 MiB"),
                Arguments.of(changed(record -> record.getSource().setStartS(Double.NaN)), "source"),
                Arguments.of(
                        changed(record -> {
                            record.setEncoding(Encoding.FLOAT32);
                            record.setSamples(ByteBuffer.wrap(HexFormat.of().parseHex("0000807f")));
                        }),
                        "infinite"),
                Arguments.of(changed(record -> record.setHydrophone("")), "hydrophone's name"),
                Arguments.of(changed(record -> record.setRun("r".repeat(201))), "run's name"),
                Arguments.of(changed(record -> record.setSampleRateHz(48_000)), "71200"),
                Arguments.of(
                        changed(record -> record.setBaseband(new BasebandInfo(32_000, 1f, 0f))),
                        "needs 32000 Hz at 12000"),
                Arguments.of(
                        changed(record -> {
                            record.setSampleRateHz(12_000);
                            record.setBaseband(new BasebandInfo(32_000, Float.NaN, 0f));
                        }),
                        "scale"),
                Arguments.of(
                        changed(record -> {
                            record.setSampleRateHz(12_000);
                            record.setBaseband(new BasebandInfo(32_000, 1f, 0f));
                        }),
                        "whole number"),
                Arguments.of(changed(record -> record.setFirstSample(-1)), "index"),
                Arguments.of(changed(record -> record.setFirstSample(Long.MAX_VALUE)), "index"),
                Arguments.of(changed(record -> record.setTime(Instant.ofEpochSecond(-5))), "time"),
                Arguments.of(changed(record -> record.setEncoding(Encoding.INT24)), "whole number"),
                Arguments.of(
                        changed(record -> {
                            record.setEncoding(Encoding.FLOAT32);
                            record.setSamples(ByteBuffer.wrap(HexFormat.of().parseHex("0000c07f")));
                        }),
                        "NaN"));
    }

    @ParameterizedTest
    @MethodSource("badRecords")
    void aBadRecordIsRejectedAndTheNextPasses(RawRecord bad, String reason) throws Exception {
        try (var harness = new OneInputStreamOperatorTestHarness<>(
                new ProcessOperator<>(new ParseFunction(Profile.DEFAULT, ArraySet.NONE)))) {
            harness.setup(WireType.BLOCK.createSerializer(null));
            harness.open();
            harness.processElement(bad, 0);
            harness.processElement(Fixtures.raw(GOOD.toRecord()), 0);
            assertThat(harness.extractOutputValues()).containsExactly(GOOD);
            assertThat(harness.getSideOutput(SideOutputs.REJECTS))
                    .singleElement()
                    .satisfies(reject -> {
                        assertThat(reject.getValue().getReason()).contains(reason);
                        assertThat(reject.getValue().getFirstBytes().remaining())
                                .isEqualTo(Math.min(64, bad.value().limit()));
                    });
        }
    }
}
