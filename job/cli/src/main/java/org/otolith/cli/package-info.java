/** The {@code otolith} command. */
@NullMarked
package org.otolith.cli;

import org.jspecify.annotations.NullMarked;
