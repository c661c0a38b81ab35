/**
 * The presence provider {@code bloom}. Internal: apps choose it by a setting.
 *
 * <p>May use {@code dev.earshot.toolkit.filter}, {@code dev.earshot.toolkit.mesh} and {@code
 * dev.earshot.toolkit.time}.
 */
@NullMarked
package dev.earshot.bloom;

import org.jspecify.annotations.NullMarked;
