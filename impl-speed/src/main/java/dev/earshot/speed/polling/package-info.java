/**
 * The status provider {@code speed}, which pushes changes and polls the peers that the app follows.
 *
 * <p>May use {@code dev.earshot.speed.table}, {@code dev.earshot.toolkit.mesh}, {@code
 * dev.earshot.toolkit.table}, {@code dev.earshot.toolkit.time} and {@code
 * dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.speed.polling;

import org.jspecify.annotations.NullMarked;
