/** The lake that {@code demo} listens to. */
@NullMarked
package org.otolith.cli.demo;

import org.jspecify.annotations.NullMarked;
