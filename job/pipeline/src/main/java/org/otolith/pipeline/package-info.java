/** The job's graph. */
@NullMarked
package org.otolith.pipeline;

import org.jspecify.annotations.NullMarked;
