/**
 * The status provider {@code sync}, which keeps the tables of all nodes equal.
 *
 * <p>May use {@code dev.earshot.speed.table}, {@code dev.earshot.toolkit.mesh}, {@code
 * dev.earshot.toolkit.table}, {@code dev.earshot.toolkit.time} and {@code
 * dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.speed.sync;

import org.jspecify.annotations.NullMarked;
