/** A real Kafka broker and a real Flink cluster inside this process, listening on loopback alone. */
@NullMarked
package org.otolith.cli.local;

import org.jspecify.annotations.NullMarked;
