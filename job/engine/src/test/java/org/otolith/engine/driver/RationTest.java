package org.otolith.engine.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.otolith.engine.Fixtures;
import org.otolith.engine.setting.ArraySet;
import org.otolith.modem.kernel.Kernels;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.modem.stream.Receiver;
import org.otolith.schemas.Packet;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;
import org.otolith.sim.noise.Jammer;

/** What a signal can cost. Work is counted at the kernels, and never as time. */
@Execution(ExecutionMode.CONCURRENT)
class RationTest {
    private static final ReceiverSettings SETTINGS =
            ReceiverSettings.of(ReceiverKind.JOINT).withMaxSpeedMps(0.5);

    /** Each update decodes once. With no ration, a second of jamming takes over 6,000. */
    @Test
    void aJammerGetsNoMoreUpdatesThanTheRationPaysFor() {
        long[] trellises = {0};
        Receiver.SampleStream stream =
                new Receiver(SETTINGS, countingTrellises(trellises)).listen(192_000, packet -> {});
        float[] second = new Jammer(SETTINGS.profile(), SETTINGS.users(), 10).samples(192_000, 1, 1);
        long[] bySecond = new long[9];
        for (int s = 0; s < bySecond.length; s++) {
            stream.accept(second);
            bySecond[s] = trellises[0];
        }
        // The savings are spent by the fifth second.
        assertThat((bySecond[8] - bySecond[4]) / 4).isBetween(1000L, 3500L);
    }

    private static Kernels countingTrellises(long[] count) {
        return proxy(Kernels.class, (self, method, arguments) -> {
            Object made = method.invoke(Kernels.best(), arguments);
            return !(made instanceof Kernels.TrellisSweep)
                    ? made
                    : proxy(Kernels.TrellisSweep.class, (sweep, step, values) -> {
                        count[0] += step.getName().equals("weighBranches") ? 1 : 0;
                        return step.invoke(made, values);
                    });
        });
    }

    private static <T> T proxy(Class<T> type, InvocationHandler handler) {
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
    }

    @Test
    void theJammedHydrophoneIsNamedAndKeepsItsClearPackets() {
        List<Packet> packets = new ArrayList<>();
        BlockReceiver receiver = receiver(packets);
        Fixtures.jammed(5).forEach(receiver::accept);
        Fixtures.blocks(Fixtures.scene(1, 2), 0, 19_200).forEach(receiver::accept);
        receiver.finish();

        assertThat(packets)
                .filteredOn(packet -> packet.getHydrophone().equals("jammed"))
                .hasSize(10);
        assertThat(receiver.advisors().stream().flatMap(advisor -> advisor.summary().stream()))
                .filteredOn(sentence -> sentence.startsWith("Over the ration"))
                .singleElement()
                .asString()
                .matches("Over the ration of work: jammed \\(\\d+ times\\)\\. .*");
    }

    @Test
    void aLoadOf400PerCentIsNeverCutShort() {
        List<Packet> packets = new ArrayList<>();
        BlockReceiver receiver = receiver(packets);
        Fixtures.sideBySide(new Scene(Scenario.randomAccess(16, 4), 5, 1)).forEach(receiver::accept);
        receiver.finish();

        assertThat(packets).hasSizeGreaterThan(100);
        assertThat(receiver.advisors().stream().flatMap(advisor -> advisor.summary().stream()))
                .noneMatch(sentence -> sentence.startsWith("Over the ration"));
    }

    private static BlockReceiver receiver(List<Packet> packets) {
        return new BlockReceiver(
                SETTINGS, packets::add, status -> {}, ArraySet.NONE, transmission -> {}, new Workers(1), null);
    }
}
