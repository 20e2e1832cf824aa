/** The live console: reads the output topics, keeps their recent records, and serves them to a page. */
@NullMarked
package org.otolith.console.watch;

import org.jspecify.annotations.NullMarked;
