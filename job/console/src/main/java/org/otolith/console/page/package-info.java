/** What the live console and the report share: building an HTML page, and a packet as both pages show it. */
@NullMarked
package org.otolith.console.page;

import org.jspecify.annotations.NullMarked;
