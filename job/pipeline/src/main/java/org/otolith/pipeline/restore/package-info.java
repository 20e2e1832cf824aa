/** What a checkpoint or savepoint holds, and which jobs may go on from it. */
@NullMarked
package org.otolith.pipeline.restore;

import org.jspecify.annotations.NullMarked;
