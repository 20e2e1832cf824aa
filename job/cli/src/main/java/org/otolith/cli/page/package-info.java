/** What the live console and the report share: the page's assembly, and a packet as both show it. */
@NullMarked
package org.otolith.cli.page;

import org.jspecify.annotations.NullMarked;
