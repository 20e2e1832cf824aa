/**
 * Otolith as a library; start at {@link org.otolith.modem.Modem}. This package is the whole public API. Those below
 * it serve Otolith's other modules, and may change in any release.
 */
@NullMarked
package org.otolith.modem;

import org.jspecify.annotations.NullMarked;
