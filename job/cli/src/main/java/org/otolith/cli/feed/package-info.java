/** Sources of sample blocks. */
@NullMarked
package org.otolith.cli.feed;

import org.jspecify.annotations.NullMarked;
