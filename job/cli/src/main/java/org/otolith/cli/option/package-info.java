/** Options that several commands share, and the config file that can set them. */
@NullMarked
package org.otolith.cli.option;

import org.jspecify.annotations.NullMarked;
