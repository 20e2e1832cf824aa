/** Otolith's topics and the broker: access, creating topics, rights, and the checks before a job starts. */
@NullMarked
package org.otolith.pipeline.kafka;

import org.jspecify.annotations.NullMarked;
