/**
 * The three neighbour providers. Each turns what it learns into spells on the node's own clock, and
 * leaves the questions to a {@code Timeline}.
 */
@NullMarked
package dev.earshot.neighbors;

import org.jspecify.annotations.NullMarked;
