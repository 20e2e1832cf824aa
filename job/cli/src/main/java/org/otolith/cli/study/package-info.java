/** An evaluation's results as a table, as CSV and as a plot. */
@NullMarked
package org.otolith.cli.study;

import org.jspecify.annotations.NullMarked;
