/**
 * {@code earshot sim}: runs scenarios, and reports on them as text, JSON or a web page.
 *
 * <p>May use {@code dev.earshot.cli.common} and {@code dev.earshot.sim}.
 */
@NullMarked
package dev.earshot.cli.sim;

import org.jspecify.annotations.NullMarked;
