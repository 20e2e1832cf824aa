/** Tables of arrivals: reads them, lines up their receivers' clocks, and groups their rows into messages. */
@NullMarked
package org.otolith.engine.arrivals;

import org.jspecify.annotations.NullMarked;
