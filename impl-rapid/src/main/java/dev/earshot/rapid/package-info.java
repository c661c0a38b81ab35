/**
 * Reliable broadcast after RAPID (Drabkin, Friedman, Kliot and Segal, 2007). What the paper does
 * with a message happens here to each piece of one.
 */
@NullMarked
package dev.earshot.rapid;

import org.jspecify.annotations.NullMarked;
