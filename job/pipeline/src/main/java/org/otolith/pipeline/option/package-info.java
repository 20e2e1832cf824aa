/** The options that the command line, the config file and the cluster jar share. */
@NullMarked
package org.otolith.pipeline.option;

import org.jspecify.annotations.NullMarked;
