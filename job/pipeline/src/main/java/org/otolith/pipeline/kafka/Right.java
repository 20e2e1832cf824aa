package org.otolith.pipeline.kafka;

import java.util.Collection;
import java.util.stream.Collectors;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.utils.SecurityUtils;

/** One of Kafka's access rights: an operation on a resource, such as Read on "the topic otolith.samples". */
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
