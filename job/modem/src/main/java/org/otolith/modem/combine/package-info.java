/** Finds the tracks that are arrivals of one transmission, so that they decode together. */
@NullMarked
package org.otolith.modem.combine;

import org.jspecify.annotations.NullMarked;
