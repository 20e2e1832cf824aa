package org.otolith.pipeline.operator;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.otolith.engine.Fixtures;
import org.otolith.engine.record.Block;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.schemas.Packet;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scenarios;
import org.otolith.sim.Scene;
import org.otolith.sim.channel.Range;
import org.otolith.sim.noise.Noise;
import org.otolith.sim.noise.Tone;

/** What the job learns of links and machines rests in its state, and changes no packet by when it comes. */
@Tag("slow")
@Execution(ExecutionMode.CONCURRENT)
class OpenWaterStateTest {
    /** Returns the most state that the hydrophone held. */
    private static long assertAsDecodeGives(Scenario scenario, double seconds, int blockSamples) throws Exception {
        ReceiverSettings settings = scenario.listener(ReceiverKind.JOINT).withMaxSpeedMps(0.3);
        List<Block> blocks = Fixtures.blocks(new Scene(scenario, seconds, 1), 0, 19_200);
        List<Packet> expected = Fixtures.receiveDirectly(settings, blocks);
        RandomGenerator random = new SplittableRandom(1);
        HarnessChain chain = new HarnessChain(settings);
        long mostBytes = 0;
        for (Block block : Fixtures.cut(blocks, () -> random.nextInt(1, blockSamples))) {
            chain.send(block, () -> true);
            mostBytes = Math.max(mostBytes, chain.stateBytes());
            chain = random.nextInt(20) == 0 ? new HarnessChain(settings, chain) : chain;
        }
        chain.assertForgetsAll();
        assertThat(chain.packets)
                .anyMatch(packet -> packet.getPass() > 1)
                .containsExactlyInAnyOrderElementsOf(expected);
        chain.close();
        return mostBytes;
    }

    @ParameterizedTest
    @CsvSource({"coast, 20", "load-400, 8"})
    void sixteenUsersTakeUnder400Kilobytes(String name, double seconds) throws Exception {
        assertThat(assertAsDecodeGives(Scenarios.BY_NAME.get(name), seconds, 60_000))
                .isLessThan(400_000);
    }

    @Test
    void moreUsersThanAreRememberedTakeUnderAMegabyte() throws Exception {
        assertThat(assertAsDecodeGives(Scenarios.BY_NAME.get("coast").withUsers(150), 20, 100_000))
                .isLessThan(1_000_000);
    }

    @Test
    void echoesAndTonesSurviveRestoresToo() throws Exception {
        Scenario quay = Scenarios.BY_NAME
                .get("quay")
                .withLoad(0.8)
                .withNoise(Noise.WHITE.withTones(
                        new Tone(new Tone.InBand(Range.only(0)), 12, 0, 3, 2, OptionalDouble.of(9))));
        assertThat(assertAsDecodeGives(quay, 12, 60_000)).isLessThan(1_000_000);
    }
}
