package org.otolith.pipeline.kafka.connector;

import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.Collection;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.connector.kafka.sink.TwoPhaseCommittingStatefulSink.PrecommittingStatefulSinkWriter;
import org.apache.flink.connector.kafka.sink.internal.TransactionAbortStrategyImpl;
import org.apache.flink.connector.kafka.sink.internal.TransactionNamingStrategyImpl;
import org.apache.kafka.clients.admin.Admin;
import org.jspecify.annotations.Nullable;

/**
 * Starts Flink's exactly-once writer (connector 5.0.0), and closes its admin client. The writer opens that client to
 * start, and never closes it. {@link KafkaSink#restoreWriter} makes and starts the writer in one call, so nothing could
 * reach the client after a start that fails or is cancelled. Hence the two steps are taken here, by reflection.
 */
final class TransactionalWriters {
    private static final String WRITER = KafkaSink.class.getPackageName() + ".ExactlyOnceKafkaWriter";

    private TransactionalWriters() {}

    /** The sink must pool its transactional ids. */
    @SuppressWarnings("unchecked") // The writer's class is not public.
    static <T> PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable> start(
            KafkaSink<T> sink, WriterInitContext context, Collection<KafkaWriterState> states) {
        try {
            Class<?> type = Class.forName(WRITER);
            Constructor<?> constructor = type.getDeclaredConstructors()[0];
            Method initialize = type.getDeclaredMethod("initialize");
            constructor.setAccessible(true);
            initialize.setAccessible(true);
            Object writer = constructor.newInstance(
                    DeliveryGuarantee.EXACTLY_ONCE,
                    fieldOf(sink, "kafkaProducerConfig"),
                    fieldOf(sink, "transactionalIdPrefix"),
                    context,
                    fieldOf(sink, "recordSerializer"),
                    context.asSerializationSchemaInitializationContext(),
                    TransactionAbortStrategyImpl.LISTING,
                    TransactionNamingStrategyImpl.POOLING,
                    states);
            try {
                initialize.invoke(writer);
            } finally {
                if (fieldOf(writer, "adminClient") instanceof Admin admin) {
                    admin.close(Duration.ZERO);
                }
            }
            return (PrecommittingStatefulSinkWriter<T, KafkaWriterState, KafkaCommittable>) writer;
        } catch (InvocationTargetException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException failure ? failure : new IllegalStateException(e);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(
                    "Flink's Kafka connector is not the version that Otolith was built with.", e);
        }
    }

    private static @Nullable Object fieldOf(Object owner, String name) throws ReflectiveOperationException {
        Field field = owner.getClass().getDeclaredField(name);
        field.setAccessible(true);
        return field.get(owner);
    }
}
