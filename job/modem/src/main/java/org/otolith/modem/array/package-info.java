/**
 * Hydrophones that decode together. The stage here follows each hydrophone's own passes, and knows them only by name
 * and by a shared clock in microseconds. It needs no geometry and no phase lock.
 */
@NullMarked
package org.otolith.modem.array;

import org.jspecify.annotations.NullMarked;
