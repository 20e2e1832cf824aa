package org.otolith.pipeline;

import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.otolith.modem.receive.ReceiverSettings;
import org.otolith.pipeline.kafka.Connectors;
import org.otolith.pipeline.kafka.Delivery;
import org.otolith.pipeline.kafka.Extent;
import org.otolith.pipeline.kafka.KafkaAccess;
import org.otolith.pipeline.wire.WireType;

/** The whole job: the receiver between the samples topic and the output topics. */
public final class KafkaJob {
    private KafkaJob() {}

    public static void define(
            StreamExecutionEnvironment env,
            ReceiverSettings settings,
            KafkaAccess kafka,
            Extent extent,
            Delivery delivery) {
        // Progress is counted in samples for each hydrophone, so a silent one holds nobody up.
        var records = env.fromSource(
                Connectors.samples(kafka, extent), WatermarkStrategy.noWatermarks(), "samples", WireType.RAW);
        ReceiverGraph graph = ReceiverGraph.of(ReceiverGraph.named("samples", records), settings);
        graph.packets()
                .sinkTo(Connectors.packets(kafka, delivery))
                .uid("packets")
                .name("packets");
        graph.rejects()
                .sinkTo(Connectors.rejects(kafka, delivery))
                .uid("rejects")
                .name("rejects");
    }
}
