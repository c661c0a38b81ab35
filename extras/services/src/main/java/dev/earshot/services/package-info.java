/**
 * Named services with a port, attributes and health, and an address that works at any distance.
 * Start at {@link dev.earshot.services.Services}.
 *
 * <p>May use {@code dev.earshot.streams}, {@code dev.earshot.services.tcp} and {@code
 * dev.earshot.services.support}.
 */
@NullMarked
package dev.earshot.services;

import org.jspecify.annotations.NullMarked;
