/**
 * HPKE and Noise, put together from the JDK's primitives as their specifications say. Nothing here
 * knows of nodes.
 *
 * <p>May use {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.core.crypto;

import org.jspecify.annotations.NullMarked;
