/** A planned site: its groups of nodes, their sound at the hydrophones, and what the receiver makes of it. */
@NullMarked
package org.otolith.cli.plan;

import org.jspecify.annotations.NullMarked;
