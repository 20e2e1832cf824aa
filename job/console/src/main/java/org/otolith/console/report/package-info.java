/** The page that {@code decode --report} writes. Its data is gathered in bounded memory while the receiver runs. */
@NullMarked
package org.otolith.console.report;

import org.jspecify.annotations.NullMarked;
