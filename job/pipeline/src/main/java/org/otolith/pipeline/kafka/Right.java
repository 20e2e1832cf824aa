package org.otolith.pipeline.kafka;

import java.util.Collection;
import java.util.stream.Collectors;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.utils.SecurityUtils;

/**
 * One of Kafka's access rights.
 *
 * @param operation what it allows
 * @param resource on what, in words
 */
record Right(AclOperation operation, String resource) {
    static Right onTopic(AclOperation operation, String topic) {
        return new Right(operation, "the topic " + topic);
    }

    static String inWords(Collection<Right> rights) {
        return rights.stream().map(Right::toString).collect(Collectors.joining(", and "));
    }

    /** With the operation as kafka-acls spells it. */
    @Override
    public String toString() {
        return SecurityUtils.operationName(operation) + " on " + resource;
    }
}
