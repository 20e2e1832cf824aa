/** The whole job's benchmark. The broker runs in a process of its own, so that its CPU time is not counted. */
@NullMarked
package org.otolith.cli.bench;

import org.jspecify.annotations.NullMarked;
