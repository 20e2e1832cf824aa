/** The inner loops, behind one interface, with a plain implementation that runs anywhere. */
@NullMarked
package org.otolith.modem.kernel;

import org.jspecify.annotations.NullMarked;
