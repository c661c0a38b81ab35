/**
 * The provider {@code neighbors=vmn}, in which a virtual mobile node collects and matches the
 * plans, and the crowd carries them where it cannot.
 *
 * <p>May use {@code dev.earshot.neighbors}, {@code dev.earshot.neighbors.plan}, {@code
 * dev.earshot.toolkit.time} and {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.neighbors.vmn;

import org.jspecify.annotations.NullMarked;
