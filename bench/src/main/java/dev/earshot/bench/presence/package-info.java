/**
 * The study of the presence providers.
 *
 * <p>May use {@code dev.earshot.bench} and {@code dev.earshot.sim}.
 */
@NullMarked
package dev.earshot.bench.presence;

import org.jspecify.annotations.NullMarked;
