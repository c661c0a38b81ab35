/**
 * The long run that shows whether memory and traffic level off.
 *
 * <p>May use {@code dev.earshot.bench} and {@code dev.earshot.sim}.
 */
@NullMarked
package dev.earshot.bench.soak;

import org.jspecify.annotations.NullMarked;
