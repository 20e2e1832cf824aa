package org.otolith.pipeline.kafka.connector;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.DefaultKafkaDatasetIdentifier;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacet;
import org.apache.flink.connector.kafka.lineage.KafkaDatasetFacetProvider;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.TransactionNamingStrategy;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.KafkaSourceBuilder;
import org.apache.flink.connector.kafka.source.KafkaSourceOptions;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.otolith.engine.record.RawRecord;
import org.otolith.pipeline.kafka.Delivery;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.kafka.OutputEncoding;
import org.otolith.pipeline.kafka.SamplesTopic;
import org.otolith.pipeline.kafka.Topic;
import org.otolith.pipeline.wire.WireType;
import org.otolith.schemas.RecordCodec;
import org.otolith.schemas.RecordJson;

/** Flink's Kafka source and sinks, set up for Otolith's topics. */
public final class Connectors {
    private Connectors() {}

    public static Source<RawRecord, ?, ?> samples(KafkaAccess kafka, OffsetRange extent, Optional<String> topicId) {
        SamplesSubscriber subscriber = new SamplesSubscriber(new SamplesTopic(kafka, topicId.orElse(null)));
        KafkaSourceBuilder<RawRecord> source = KafkaSource.<RawRecord>builder()
                .setGroupId(kafka.topicPrefix())
                .setProperty(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed")
                // The client's default of 64 kB would take a system call for every other block.
                .setProperty(ConsumerConfig.RECEIVE_BUFFER_CONFIG, String.valueOf(1 << 20))
                // Live blocks trickle in. A short wait for more spares every operator a wake-up for each.
                .setProperty(ConsumerConfig.FETCH_MIN_BYTES_CONFIG, String.valueOf(1 << 20))
                .setProperty(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, "30")
                // The default is five minutes, for which a hydrophone that has moved would seem silent.
                .setProperty(KafkaSourceOptions.PARTITION_DISCOVERY_INTERVAL_MS.key(), "1000")
                .setProperties(kafka.properties())
                .setKafkaSubscriber(subscriber)
                .setStartingOffsets(extent.start())
                .setDeserializer(new Unparsed());
        extent.stop().ifPresent(source::setBounded);
        return new SampleSource(source.build(), subscriber, kafka);
    }

    /**
     * A hydrophone's, an array's or a node's records share a partition, and so keep their order.
     *
     * @param orphans topics with no sink, whose open transactions this one ends too
     */
    public static <T extends SpecificRecord> Sink<T> sink(
            KafkaAccess kafka, Topic topic, Set<Topic> orphans, Delivery delivery, OutputEncoding encoding) {
        return new DurableSink<>(
                Connectors.<T>flinksSink(kafka, topic, delivery, encoding),
                flinksSink(kafka, topic, Delivery.EXACTLY_ONCE, encoding),
                kafka,
                topic,
                Set.copyOf(orphans),
                delivery);
    }

    static <T extends SpecificRecord> KafkaSink<T> flinksSink(
            KafkaAccess kafka, Topic topic, Delivery delivery, OutputEncoding encoding) {
        Properties producer = kafka.properties();
        if (delivery == Delivery.EXACTLY_ONCE) {
            // Nobody reads a record before the checkpoint, which sends what waits. So fewer requests delay nothing.
            producer.putIfAbsent(ProducerConfig.LINGER_MS_CONFIG, "100");
        }
        return KafkaSink.<T>builder()
                .setKafkaProducerConfig(producer)
                .setRecordSerializer(new Encoded<>(kafka.nameOf(topic), encoding))
                .setDeliveryGuarantee(
                        delivery == Delivery.EXACTLY_ONCE
                                ? DeliveryGuarantee.EXACTLY_ONCE
                                : DeliveryGuarantee.AT_LEAST_ONCE)
                .setTransactionalIdPrefix(kafka.nameOf(topic))
                // The default takes a new id for each checkpoint, and a broker keeps each for a week.
                .setTransactionNamingStrategy(TransactionNamingStrategy.POOLING)
                .build();
    }

    private record Encoded<T extends SpecificRecord>(String topic, OutputEncoding encoding)
            implements KafkaRecordSerializationSchema<T>, KafkaDatasetFacetProvider {
        /** Records get the time of sending: Flink's is Long.MAX_VALUE at the end of input, which brokers refuse. */
        @Override
        public ProducerRecord<byte[], byte[]> serialize(T record, KafkaSinkContext context, Long timestamp) {
            Schema.Field key = Stream.of("hydrophone", "array", "node")
                    .map(record.getSchema()::getField)
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElse(null);
            return new ProducerRecord<>(
                    topic,
                    key == null ? null : record.get(key.pos()).toString().getBytes(StandardCharsets.UTF_8),
                    encoding == OutputEncoding.JSON
                            ? RecordJson.write(record).getBytes(StandardCharsets.UTF_8)
                            : RecordCodec.encodeAny(record));
        }

        /** The sink looks here for the transactions that a crash has left open. */
        @Override
        public Optional<KafkaDatasetFacet> getKafkaDatasetFacet() {
            return Optional.of(new DefaultKafkaDatasetFacet(DefaultKafkaDatasetIdentifier.ofTopics(List.of(topic))));
        }
    }

    /** Leaves parsing to an operator, since a source has no side output for rejects. */
    private record Unparsed() implements KafkaRecordDeserializationSchema<RawRecord> {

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
