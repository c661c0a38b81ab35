/**
 * The transport for a modem that speaks KISS, on a serial port or over TCP.
 *
 * <p>May use {@code dev.earshot.toolkit.radio} and {@code dev.earshot.toolkit.time}.
 */
@NullMarked
package dev.earshot.serial;

import org.jspecify.annotations.NullMarked;
