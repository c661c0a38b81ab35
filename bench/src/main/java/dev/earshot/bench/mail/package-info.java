/**
 * Mail beside flooding, and what it costs on the air.
 *
 * <p>May use {@code dev.earshot.sim} and {@code dev.earshot.bench}.
 */
@NullMarked
package dev.earshot.bench.mail;

import org.jspecify.annotations.NullMarked;
