/** Reads a checkpoint or savepoint, and checks that a job's settings allow it to be restored. */
@NullMarked
package org.otolith.pipeline.restore;

import org.jspecify.annotations.NullMarked;
