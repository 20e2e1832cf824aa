package org.otolith.pipeline.kafka;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.KafkaSourceBuilder;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.otolith.pipeline.record.RawRecord;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.Packet;
import org.otolith.schemas.RecordCodec;
import org.otolith.schemas.Reject;

/** Flink's Kafka source and sinks, set up for Otolith's topics. */
public final class Connectors {
    /** The most that a broker allows by default. Flink's own default, an hour, would be refused. */
    private static final Duration TRANSACTION_TIMEOUT = Duration.ofMinutes(15);

    private Connectors() {}

    public static KafkaSource<RawRecord> samples(KafkaAccess kafka, Extent extent) {
        KafkaSourceBuilder<RawRecord> source = KafkaSource.<RawRecord>builder()
                .setGroupId(kafka.topicPrefix())
                .setProperty(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed")
                // The client's default of 64 kB would take a system call for every other block.
                .setProperty(ConsumerConfig.RECEIVE_BUFFER_CONFIG, String.valueOf(1 << 20))
                .setProperties(kafka.properties())
                .setTopics(kafka.nameOf(Topic.SAMPLES))
                .setStartingOffsets(extent.start())
                .setDeserializer(new Unparsed());
        extent.stop().ifPresent(source::setBounded);
        return source.build();
    }

    // Records get the time of sending: Flink's own timestamp is Long.MAX_VALUE in the final flush, which brokers
    // refuse.
    public static KafkaSink<Packet> packets(KafkaAccess kafka, Delivery delivery) {
        String topic = kafka.nameOf(Topic.PACKETS);
        return sink(
                kafka,
                topic,
                delivery,
                (packet, context, timestamp) -> new ProducerRecord<>(
                        topic,
                        packet.getHydrophone().getBytes(StandardCharsets.UTF_8),
                        RecordCodec.PACKETS.encode(packet)));
    }

    public static KafkaSink<Reject> rejects(KafkaAccess kafka, Delivery delivery) {
        String topic = kafka.nameOf(Topic.REJECTS);
        return sink(
                kafka,
                topic,
                delivery,
                (reject, context, timestamp) -> new ProducerRecord<>(topic, RecordCodec.REJECTS.encode(reject)));
    }

    private static <T> KafkaSink<T> sink(
            KafkaAccess kafka, String topic, Delivery delivery, KafkaRecordSerializationSchema<T> serializer) {
        return KafkaSink.<T>builder()
                .setProperty(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, String.valueOf(TRANSACTION_TIMEOUT.toMillis()))
                .setTransactionalIdPrefix(topic)
                .setKafkaProducerConfig(kafka.properties())
                .setRecordSerializer(serializer)
                .setDeliveryGuarantee(
                        delivery == Delivery.EXACTLY_ONCE
                                ? DeliveryGuarantee.EXACTLY_ONCE
                                : DeliveryGuarantee.AT_LEAST_ONCE)
                .build();
    }

    /** Leaves parsing to an operator, since a source has no side output for rejects. */
    private static final class Unparsed implements KafkaRecordDeserializationSchema<RawRecord> {
        private static final long serialVersionUID = 1L;

        @Override
        public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<RawRecord> out) {
            out.collect(RawRecord.of(record.topic(), record.partition(), record.offset(), record.value()));
        }

        @Override
        public TypeInformation<RawRecord> getProducedType() {
            return WireType.RAW;
        }
    }
}
