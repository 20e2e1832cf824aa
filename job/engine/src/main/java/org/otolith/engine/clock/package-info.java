/** Corrects recorders' clocks by a table, and tells when two clocks disagree. */
@NullMarked
package org.otolith.engine.clock;

import org.jspecify.annotations.NullMarked;
