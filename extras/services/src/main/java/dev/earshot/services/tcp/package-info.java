/**
 * TCP connections that do not block, and their joining to streams.
 *
 * <p>May use {@code dev.earshot.streams} and {@code dev.earshot.services.support}.
 */
@NullMarked
package dev.earshot.services.tcp;

import org.jspecify.annotations.NullMarked;
