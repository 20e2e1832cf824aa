package org.otolith.pipeline.metric;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.otolith.engine.layout.Field;
import org.otolith.engine.layout.Layout;
import org.otolith.engine.layout.Layouts;
import org.otolith.engine.node.Node;
import org.otolith.engine.node.NodeSet;

class MetricFieldsTest {
    private static Node node(int user, int fields) {
        Field bit = new Field("bit", Field.Type.parse("uint1"), false, BigDecimal.ONE, BigDecimal.ZERO);
        List<Field> all =
                IntStream.range(0, fields).mapToObj(i -> bit.named("f" + i)).toList();
        return new Node(user, "node-" + user, Layouts.of(new Layout("long", all)), null, Duration.ZERO, null);
    }

    @Test
    void longRecordsShareWhatTheShortOnesLeaveOfTheLimit() {
        assertThat(new MetricFields(new NodeSet(List.of(node(1, 9_998), node(2, 2)))).leftOut())
                .isEmpty();
        MetricFields fields = new MetricFields(new NodeSet(List.of(node(1, 6_000), node(2, 7_000), node(3, 2))));
        assertThat(fields.of(3, Instant.EPOCH)).containsExactly("f0", "f1");
        assertThat(fields.of(1, Instant.EPOCH)).hasSize(4_999).startsWith("f0");
        assertThat(fields.leftOut().orElseThrow()).contains("13002 fields", "at most 10000", "first 4999");
    }
}
