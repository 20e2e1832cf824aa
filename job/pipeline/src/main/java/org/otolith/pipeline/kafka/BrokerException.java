package org.otolith.pipeline.kafka;

import java.util.Collection;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.errors.TopicAuthorizationException;

/** The broker is unavailable or refuses a request. The message gives the cause and what to do, and no secret. */
public final class BrokerException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** The cause of the failure. */
    public enum Kind {
        /** It does not answer, or is not ready. */
        AWAY,
        /** No broker's name resolves. That is a misspelling, or a service that has yet to start. */
        UNKNOWN_HOST,
        REFUSED,
        /** The samples topic is not the one that the job began with. */
        REMADE
    }

    private final Kind kind;

    /** Takes no cause, since a client's own messages may quote its settings. */
    BrokerException(String sentence, Kind kind) {
        super(sentence);
        this.kind = kind;
    }

    static BrokerException missing(String topic) {
        return new BrokerException("The broker has no topic %s; it may have been deleted.".formatted(topic), Kind.AWAY);
    }

    static BrokerException lacking(Collection<Right> rights) {
        return new BrokerException(
                "This Kafka user lacks %s; grant that with kafka-acls, as docs/kafka.md shows."
                        .formatted(Right.inWords(rights)),
                Kind.REFUSED);
    }

    /** Names the right, where the client's own message has only the topics. */
    public static BrokerException lacking(AclOperation operation, TopicAuthorizationException denial) {
        return lacking(denial.unauthorizedTopics().stream()
                .sorted()
                .map(topic -> Right.onTopic(operation, topic))
                .toList());
    }

    public Kind kind() {
        return kind;
    }

    /** Whether waiting may help. */
    public boolean isAway() {
        return kind == Kind.AWAY || kind == Kind.UNKNOWN_HOST;
    }
}
