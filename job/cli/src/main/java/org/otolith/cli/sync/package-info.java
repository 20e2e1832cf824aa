/** What {@code sync} reads and prints. */
@NullMarked
package org.otolith.cli.sync;

import org.jspecify.annotations.NullMarked;
