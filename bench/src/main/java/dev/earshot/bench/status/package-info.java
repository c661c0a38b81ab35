/** How well names and status spread, and at what cost. */
@NullMarked
package dev.earshot.bench.status;

import org.jspecify.annotations.NullMarked;
