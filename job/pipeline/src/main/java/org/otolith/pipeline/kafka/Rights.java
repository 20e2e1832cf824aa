package org.otolith.pipeline.kafka;

import static org.otolith.pipeline.kafka.AdminConnection.failsWith;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.DescribeTransactionsResult;
import org.apache.kafka.clients.admin.FenceProducersResult;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.errors.GroupAuthorizationException;
import org.apache.kafka.common.errors.TransactionalIdAuthorizationException;

/**
 * Finds which access rights this Kafka user lacks, without reading the ACLs. A right counts as missing only if the
 * broker denies it. An unclear answer must not stop a job that would have worked.
 */
record Rights(BrokerAdmin admin, AdminConnection broker) {

    List<Right> lackingOn(Topic topic, AclOperation... operations) throws InterruptedException {
        String name = broker.kafka().nameOf(topic);
        Optional<TopicDescription> description = admin.describe(name);
        return Stream.of(operations)
                .filter(operation -> description.isEmpty() || denies(description.get(), operation))
                .map(operation -> Right.onTopic(operation, name))
                .toList();
    }

    /** A list without Describe, which has just been used, is from a broker that does not keep one. */
    static boolean denies(TopicDescription topic, AclOperation operation) {
        Set<AclOperation> allowed = topic.authorizedOperations();
        return allowed != null && allowed.contains(AclOperation.DESCRIBE) && !allowed.contains(operation);
    }

    /**
     * Write on the ids of these topics' sinks. To use an id is to abort its transaction, which a checkpoint may still
     * have to commit. So a sink's own id is only described, and a spare one beside it is used.
     */
    List<Right> lackingOnTransactionalIds(Collection<Topic> topics) throws InterruptedException {
        List<String> prefixes =
                topics.stream().map(topic -> broker.kafka().nameOf(topic) + "-").toList();
        List<String> spares = prefixes.stream().map(Rights::spareId).toList();
        DescribeTransactionsResult described = broker.admin()
                .describeTransactions(Stream.concat(prefixes.stream().map(Rights::firstId), spares.stream())
                        .toList());
        FenceProducersResult used = broker.admin().fenceProducers(spares);
        List<Right> lacking = new ArrayList<>();
        for (String prefix : prefixes) {
            // Rights that name each id in full do not cover the spare, and leave only the first test.
            if (isDenied(described.description(firstId(prefix)))
                    || (!isDenied(described.description(spareId(prefix)))
                            && isDenied(used.producerId(spareId(prefix))))) {
                lacking.add(new Right(AclOperation.WRITE, "the transactional ids that start with " + prefix));
            }
        }
        return lacking;
    }

    private static String firstId(String prefix) {
        return prefix + "0-0";
    }

    private static String spareId(String prefix) {
        return prefix + "0-check";
    }

    private static boolean isDenied(Future<?> call) throws InterruptedException {
        return failsWith(TransactionalIdAuthorizationException.class, call);
    }

    /** Read on the source's group, if the user cannot even find the group. The source's first commit then fails it. */
    List<Right> lackingToFindGroup() throws InterruptedException {
        boolean commits = Boolean.parseBoolean(
                broker.kafka().clientProperties().getOrDefault("commit.offsets.on.checkpoint", "true"));
        return commits
                        && failsWith(
                                GroupAuthorizationException.class,
                                broker.admin().listConsumerGroupOffsets(group()).all())
                ? List.of(readOnGroup())
                : List.of();
    }

    /**
     * Read on the source's group. A group that has no offsets yet cannot be described, so this commits one for a
     * partition that cannot exist. The broker looks at the right first, and stores nothing either way.
     */
    Optional<Right> lackingToCommitOffsets() throws InterruptedException {
        TopicPartition none = new TopicPartition(broker.kafka().nameOf(Topic.SAMPLES), Integer.MAX_VALUE);
        var commit = broker.admin()
                .alterConsumerGroupOffsets(group(), Map.of(none, new OffsetAndMetadata(0)))
                .partitionResult(none);
        return failsWith(GroupAuthorizationException.class, commit) ? Optional.of(readOnGroup()) : Optional.empty();
    }

    private Right readOnGroup() {
        return new Right(AclOperation.READ, "the group " + group());
    }

    private String group() {
        KafkaAccess kafka = broker.kafka();
        return kafka.clientProperties().getOrDefault(ConsumerConfig.GROUP_ID_CONFIG, kafka.topicPrefix());
    }
}
