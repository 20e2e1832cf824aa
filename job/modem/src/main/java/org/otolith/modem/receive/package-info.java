/** The blocks and values that every receiver shares. Sample indices here count baseband samples from a run's start. */
@NullMarked
package org.otolith.modem.receive;

import org.jspecify.annotations.NullMarked;
