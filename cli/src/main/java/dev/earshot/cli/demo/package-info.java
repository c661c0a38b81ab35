/**
 * {@code earshot demo}: five nodes in a line on loopback.
 *
 * <p>May use {@code dev.earshot.cli.common}.
 */
@NullMarked
package dev.earshot.cli.demo;

import org.jspecify.annotations.NullMarked;
