/**
 * Whether lookups, watches and broadcasts give all there is, and what the caches save.
 *
 * <p>May use {@code dev.earshot.bench}, {@code dev.earshot.bench.air} and {@code dev.earshot.sim}.
 */
@NullMarked
package dev.earshot.bench.answers;

import org.jspecify.annotations.NullMarked;
