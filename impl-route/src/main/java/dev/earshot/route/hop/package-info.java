/**
 * Carries packets over one link, and repeats those that are lost.
 *
 * <p>May use {@code dev.earshot.route.wire}, {@code dev.earshot.toolkit.mesh}, {@code
 * dev.earshot.toolkit.time} and {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.route.hop;

import org.jspecify.annotations.NullMarked;
