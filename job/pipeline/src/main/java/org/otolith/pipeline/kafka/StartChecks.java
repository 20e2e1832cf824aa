package org.otolith.pipeline.kafka;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;
import org.otolith.engine.option.Words;

/** Checks the broker before the job starts. Once the job runs, the same faults would only make it restart. */
public final class StartChecks {
    private final BrokerAdmin admin;
    private final AdminConnection broker;
    private final List<Topic> outputs;
    private final Consumer<String> notices;

    /** Takes the topics that the job will write. */
    public StartChecks(BrokerAdmin admin, Set<Topic> outputs, Consumer<String> notices) {
        this.admin = admin;
        broker = admin.connection();
        this.outputs = outputs.stream().sorted().toList();
        this.notices = notices;
    }

    /** Refuses a user with whom the job cannot run. */
    public void checkRights(Delivery delivery) throws InterruptedException {
        Rights rights = new Rights(admin);
        List<Right> lacking = new ArrayList<>(rights.lackingOn(Topic.SAMPLES, AclOperation.READ));
        lacking.addAll(rights.lackingToFindGroup());
        for (Topic topic : outputs) {
            // A transactional sink asks who has written its topic, and Kafka tells only a reader.
            lacking.addAll(
                    delivery == Delivery.EXACTLY_ONCE
                            ? rights.lackingOn(topic, AclOperation.WRITE, AclOperation.READ)
                            : rights.lackingOn(topic, AclOperation.WRITE));
        }
        if (delivery == Delivery.EXACTLY_ONCE) {
            lacking.addAll(rights.lackingOnTransactionalIds(outputs));
        }
        BrokerAdmin.require(lacking);
        // The job goes by its checkpoints, and commits offsets only for others to see.
        rights.lackingToCommitOffsets()
                .ifPresent(right ->
                        notices.accept("otolith: Kafka's tools cannot show the job's lag; for that, grant this user %s."
                                .formatted(right)));
    }

    /** Says how long each topic of results keeps them. */
    public void tellRetention() throws InterruptedException {
        for (Topic topic : outputs) {
            if (topic.holdsResults()) {
                notices.accept(RetentionNotice.of(broker, broker.kafka().nameOf(topic)));
            }
        }
    }

    /** Warns of each topic whose newest record is in another encoding. */
    public void compareEncodings(OutputEncoding chosen) throws InterruptedException {
        List<TopicPartition> readable = new ArrayList<>();
        for (Topic topic : outputs) {
            admin.describe(broker.kafka().nameOf(topic))
                    .filter(description -> !Rights.denies(description, AclOperation.READ))
                    .ifPresent(description -> readable.addAll(BrokerAdmin.partitionsOf(description)));
        }
        StoredEncodings.of(broker.kafka(), readable).forEach((topic, stored) -> {
            if (stored != chosen) {
                notices.accept(("otolith: %1$s holds %2$s and will now get %3$s, which its consumers may not read; "
                                + "to keep to one, set --output-encoding %2$s.")
                        .formatted(topic, Words.of(stored), Words.of(chosen)));
            }
        });
    }

    /** The client properties' timeout, or else the longest that every broker allows. */
    public Duration transactionTimeout() throws InterruptedException {
        return TransactionTimeout.choose(broker, notices);
    }
}
