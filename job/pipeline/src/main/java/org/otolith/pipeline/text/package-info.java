/** Helps to tell people of failures. */
@NullMarked
package org.otolith.pipeline.text;

import org.jspecify.annotations.NullMarked;
