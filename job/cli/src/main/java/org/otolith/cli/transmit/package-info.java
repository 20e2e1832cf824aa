/** What {@code transmit} sends for a node, and when. */
@NullMarked
package org.otolith.cli.transmit;

import org.jspecify.annotations.NullMarked;
