/**
 * The table of names and statuses that both status providers keep.
 *
 * <p>May use {@code dev.earshot.toolkit.mesh}, {@code dev.earshot.toolkit.time} and {@code
 * dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.speed.table;

import org.jspecify.annotations.NullMarked;
