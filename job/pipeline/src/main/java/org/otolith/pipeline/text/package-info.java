/** Helpers for error messages. */
@NullMarked
package org.otolith.pipeline.text;

import org.jspecify.annotations.NullMarked;
