/** Nodes: their keys, and the stage that turns their packets into readings. */
@NullMarked
package org.otolith.engine.node;

import org.jspecify.annotations.NullMarked;
