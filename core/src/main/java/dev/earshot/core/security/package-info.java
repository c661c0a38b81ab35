/**
 * Network keys, signatures, trust, and the aliases of private presence.
 *
 * <p>May use {@code dev.earshot.core.config}, {@code dev.earshot.core.crypto}, {@code
 * dev.earshot.core.metrics}, {@code dev.earshot.toolkit.table}, {@code dev.earshot.toolkit.time}
 * and {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.core.security;

import org.jspecify.annotations.NullMarked;
