/** Options and files that only the commands read: recordings and scenarios. */
@NullMarked
package org.otolith.cli.option;

import org.jspecify.annotations.NullMarked;
