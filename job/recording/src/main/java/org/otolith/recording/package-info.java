/** What all the packages that read recordings share: samples, their format, and the metadata of a file. */
@NullMarked
package org.otolith.recording;

import org.jspecify.annotations.NullMarked;
