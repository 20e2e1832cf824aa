/** Sorts files and folders into recorders, each with its files in time order. */
@NullMarked
package org.otolith.recording.folder;

import org.jspecify.annotations.NullMarked;
