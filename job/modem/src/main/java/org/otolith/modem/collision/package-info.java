/** The tracks of one segment, which share one residual: admission, scheduling and search. */
@NullMarked
package org.otolith.modem.collision;

import org.jspecify.annotations.NullMarked;
