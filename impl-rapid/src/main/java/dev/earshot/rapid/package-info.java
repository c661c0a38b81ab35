/**
 * Reliable broadcast after RAPID (Drabkin, Friedman, Kliot and Segal, 2007). What the paper does
 * with a message happens here to each fragment of one.
 *
 * <p>May use {@code dev.earshot.toolkit.mesh}, {@code dev.earshot.toolkit.time} and {@code
 * dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.rapid;

import org.jspecify.annotations.NullMarked;
