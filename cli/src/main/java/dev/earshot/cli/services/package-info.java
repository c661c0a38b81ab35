/**
 * The commands for services: {@code services}, {@code expose}, {@code forward} and {@code bridge}.
 *
 * <p>May use {@code dev.earshot.cli.common}, {@code dev.earshot.dnssd} and {@code
 * dev.earshot.services}.
 */
@NullMarked
package dev.earshot.cli.services;

import org.jspecify.annotations.NullMarked;
