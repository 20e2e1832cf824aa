package org.otolith.pipeline.kafka.connector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.streaming.runtime.operators.sink.SinkWriterOperatorFactory;
import org.apache.flink.streaming.util.OneInputStreamOperatorTestHarness;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.otolith.pipeline.kafka.Delivery;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.OutputEncoding;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.schemas.Packet;

@Timeout(60)
class TransactionalWritersTest {
    @Test
    void aTaskThatIsCancelledWhileItsWriterStartsLeavesNoAdminClient() throws Exception {
        try (ServerSocket mute = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            KafkaAccess kafka = new KafkaAccess(
                    KafkaAccess.loopback(mute.getLocalPort()), Map.of("client.id", "cancelled"), "otolith");
            FutureTask<Void> opening = new FutureTask<>(() -> open(kafka));
            Thread task = new Thread(opening);
            task.start();
            try (Socket waiting = mute.accept()) {
                assertThat(waiting.getInputStream().read()).as("a request").isNotNegative();
                List<Thread> admins = Thread.getAllStackTraces().keySet().stream()
                        .filter(thread -> thread.getName().equals("kafka-admin-client-thread | cancelled"))
                        .toList();
                assertThat(admins).hasSize(1);

                task.interrupt();

                assertThatThrownBy(opening::get)
                        .isInstanceOf(ExecutionException.class)
                        .hasRootCauseInstanceOf(InterruptedException.class);
                admins.get(0).join(10_000);
                assertThat(admins).noneMatch(Thread::isAlive);
            }
        }
    }

    private static Void open(KafkaAccess kafka) throws Exception {
        Sink<Packet> sink = context -> TransactionalWriters.start(
                Connectors.flinksSink(kafka, Topic.PACKETS, Delivery.EXACTLY_ONCE, OutputEncoding.AVRO),
                context,
                List.of());
        try (var harness = new OneInputStreamOperatorTestHarness<>(new SinkWriterOperatorFactory<Packet, Void>(sink))) {
            harness.open();
        }
        return null;
    }
}
