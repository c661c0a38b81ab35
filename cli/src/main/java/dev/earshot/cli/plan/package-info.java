/**
 * {@code earshot plan}: estimates traffic and delays from formulas.
 *
 * <p>May use {@code dev.earshot.cli.common} and {@code dev.earshot.sim}.
 */
@NullMarked
package dev.earshot.cli.plan;

import org.jspecify.annotations.NullMarked;
