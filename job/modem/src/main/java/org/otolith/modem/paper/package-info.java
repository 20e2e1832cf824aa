/**
 * The receiver of Zakharov, Shen, Henson, Morozs and Mitchell, <i>Interference Cancellation for UWA Random Access Data
 * Packet Transmission</i>: a class for each block of its figures. Nothing here is thread-safe.
 */
@NullMarked
package org.otolith.modem.paper;

import org.jspecify.annotations.NullMarked;
