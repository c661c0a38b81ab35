/** How right the neighbour providers are, and what they cost. */
@NullMarked
package dev.earshot.bench.neighbors;

import org.jspecify.annotations.NullMarked;
