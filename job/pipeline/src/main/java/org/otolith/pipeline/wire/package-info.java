/** Flink's serializers for the job's messages and state. They are versioned, and leave nothing to Kryo. */
@NullMarked
package org.otolith.pipeline.wire;

import org.jspecify.annotations.NullMarked;
