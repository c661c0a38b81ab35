/**
 * Link sensing: which neighbours this node hears, and which of them hear it.
 *
 * <p>May use {@code dev.earshot.toolkit.radio}, {@code dev.earshot.core.config}, {@code
 * dev.earshot.core.io}, {@code dev.earshot.core.metrics}, {@code dev.earshot.core.schedule}, {@code
 * dev.earshot.core.security}, {@code dev.earshot.core.thread}, {@code dev.earshot.toolkit.mesh},
 * {@code dev.earshot.toolkit.time} and {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.core.link;

import org.jspecify.annotations.NullMarked;
