/** Blocks and packets inside the job, and their conversion from and to the topics' records. */
@NullMarked
package org.otolith.engine.record;

import org.jspecify.annotations.NullMarked;
