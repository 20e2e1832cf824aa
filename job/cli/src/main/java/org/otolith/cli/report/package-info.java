/** The page that {@code decode --report} writes, gathered in bounded memory while the receiver runs. */
@NullMarked
package org.otolith.cli.report;

import org.jspecify.annotations.NullMarked;
