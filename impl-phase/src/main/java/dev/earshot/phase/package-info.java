/**
 * The presence provider {@code phase}. Internal: apps choose it by a setting.
 *
 * <p>May use {@code dev.earshot.toolkit.filter}, {@code dev.earshot.toolkit.mesh}, {@code
 * dev.earshot.toolkit.time} and {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.phase;

import org.jspecify.annotations.NullMarked;
