/** The live console: follows the output topics, keeps their recent past, and serves it as a page. */
@NullMarked
package org.otolith.cli.watch;

import org.jspecify.annotations.NullMarked;
