/**
 * Builds a node from the other packages, starts it and stops it.
 *
 * <p>May use {@code dev.earshot.core.calls}, {@code dev.earshot.core.config}, {@code
 * dev.earshot.core.io}, {@code dev.earshot.core.link}, {@code dev.earshot.core.mail}, {@code
 * dev.earshot.core.messages}, {@code dev.earshot.core.metrics}, {@code dev.earshot.core.role},
 * {@code dev.earshot.core.schedule}, {@code dev.earshot.core.security}, {@code
 * dev.earshot.core.service}, {@code dev.earshot.core.session}, {@code dev.earshot.core.thread} and
 * {@code dev.earshot.toolkit.time}.
 */
@NullMarked
package dev.earshot.core.node;

import org.jspecify.annotations.NullMarked;
