/**
 * What the neighbour providers share. Each turns what it learns into intervals on the node's own
 * clock, and a {@code Timeline} answers the app's questions from them.
 *
 * <p>May use only the API.
 */
@NullMarked
package dev.earshot.neighbors;

import org.jspecify.annotations.NullMarked;
