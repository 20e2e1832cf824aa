package org.otolith.engine.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.otolith.engine.Fixtures;
import org.otolith.engine.record.Block;
import org.otolith.engine.setting.ArraySet;
import org.otolith.modem.array.HydrophoneArray;
import org.otolith.modem.setting.ReceiverKind;
import org.otolith.modem.setting.ReceiverSettings;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.Packet;
import org.otolith.sim.Scenario;
import org.otolith.sim.Scene;

class WorkersTest {
    private static final ReceiverSettings SETTINGS = ReceiverSettings.of(ReceiverKind.JOINT);
    private static final List<Block> BLOCKS =
            Fixtures.sideBySide(new Scene(Scenario.randomAccess(16, 2).withHydrophones(2), 7, 1));

    private static BlockReceiver receiver(Consumer<Object> told, ArraySet arrays, Workers workers) {
        return new BlockReceiver(SETTINGS, told::accept, told::accept, arrays, told::accept, workers, null);
    }

    private static List<Object> receive(int threads) {
        List<Object> told = new ArrayList<>();
        try (Workers workers = new Workers(threads)) {
            BlockReceiver receiver = receiver(told::add, Fixtures.array(2, HydrophoneArray.DEFAULT_MAX_DELAY), workers);
            for (Block block : BLOCKS) {
                receiver.accept(block);
                workers.inTurn(() -> told.add(block.firstSample()));
            }
            receiver.finish();
        }
        return told;
    }

    @Test
    void anyNumberOfThreadsTellsTheSameInTheSameOrder() {
        List<Object> alone = receive(1);

        assertThat(alone).filteredOn(Packet.class::isInstance).hasSizeGreaterThan(200);
        assertThat(alone).anyMatch(HydrophoneStatus.class::isInstance);
        assertThat(receive(2)).isEqualTo(alone);
        assertThat(receive(7)).isEqualTo(alone);
    }

    @Test
    void theReaderIsHeldBack() {
        List<Block> many = Fixtures.sideBySide(new Scene(Scenario.randomAccess(16, 1), 40, 1));
        AtomicInteger told = new AtomicInteger();
        try (Workers workers = new Workers(2)) {
            BlockReceiver receiver = receiver(record -> {}, ArraySet.NONE, workers);
            for (int given = 0; given < many.size(); given++) {
                receiver.accept(many.get(given));
                workers.inTurn(told::incrementAndGet);
                assertThat(given - told.get()).isLessThanOrEqualTo(130);
            }
        }
        assertThat(told).hasValue(many.size()).hasValueGreaterThan(300);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void aFailureReachesTheCallerAsItWasThrown(int threads) {
        RuntimeException failure = new IllegalStateException("The disk is full.");
        try (Workers workers = new Workers(threads)) {
            BlockReceiver receiver = receiver(
                    record -> {
                        throw failure;
                    },
                    ArraySet.NONE,
                    workers);

            assertThatThrownBy(() -> {
                        BLOCKS.forEach(receiver::accept);
                        receiver.finish();
                    })
                    .isSameAs(failure);
        }
    }
}
