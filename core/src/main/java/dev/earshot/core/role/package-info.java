/**
 * Leaves, which relay nothing, and sleepers, which are present but silent.
 *
 * <p>May use {@code dev.earshot.core.io}, {@code dev.earshot.core.link}, {@code
 * dev.earshot.core.schedule}, {@code dev.earshot.core.thread}, {@code dev.earshot.toolkit.time} and
 * {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.core.role;

import org.jspecify.annotations.NullMarked;
