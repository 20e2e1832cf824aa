/** The fields of a node's data, and which layout a message has. */
@NullMarked
package org.otolith.engine.layout;

import org.jspecify.annotations.NullMarked;
