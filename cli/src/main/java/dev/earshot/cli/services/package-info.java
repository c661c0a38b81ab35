/**
 * The commands for services: {@code services}, {@code expose} and {@code forward}.
 *
 * <p>May use {@code dev.earshot.cli.common} and {@code dev.earshot.services}.
 */
@NullMarked
package dev.earshot.cli.services;

import org.jspecify.annotations.NullMarked;
