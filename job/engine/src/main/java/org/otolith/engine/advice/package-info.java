/**
 * Detects problems in the water or the settings, and words advice on them. It changes no packet and has no stored
 * state.
 */
@NullMarked
package org.otolith.engine.advice;

import org.jspecify.annotations.NullMarked;
