/**
 * How soon and how completely the {@code earshot} command answers.
 *
 * <p>May use {@code dev.earshot.bench} and {@code dev.earshot.lab}.
 */
@NullMarked
package dev.earshot.bench.command;

import org.jspecify.annotations.NullMarked;
