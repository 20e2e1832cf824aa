/** The columns of {@code --wide}. */
@NullMarked
package org.otolith.cli.wide;

import org.jspecify.annotations.NullMarked;
