/** What a person reads: packets as rows, and errors as sentences. */
@NullMarked
package org.otolith.cli.text;

import org.jspecify.annotations.NullMarked;
