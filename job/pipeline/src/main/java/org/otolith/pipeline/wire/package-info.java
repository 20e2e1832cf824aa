/** Flink serializers for the job's messages and state. They read older format versions too, and never use Kryo. */
@NullMarked
package org.otolith.pipeline.wire;

import org.jspecify.annotations.NullMarked;
