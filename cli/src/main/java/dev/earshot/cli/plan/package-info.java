/**
 * {@code earshot plan}: estimates traffic and delays from formulas.
 *
 * <p>May use {@code dev.earshot.cli.common}, {@code dev.earshot.sim} and {@code
 * dev.earshot.toolkit.radio}.
 */
@NullMarked
package dev.earshot.cli.plan;

import org.jspecify.annotations.NullMarked;
