/** Detects problems in the water or the settings, and gives advice. It changes no packet and stores nothing. */
@NullMarked
package org.otolith.engine.advice;

import org.jspecify.annotations.NullMarked;
