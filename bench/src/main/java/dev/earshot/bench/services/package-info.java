/**
 * Services, streams and the restaurant, mostly as real processes in network namespaces.
 *
 * <p>May use {@code dev.earshot.bench}, {@code dev.earshot.lab}, {@code dev.earshot.sim} and {@code
 * dev.earshot.streams}.
 */
@NullMarked
package dev.earshot.bench.services;

import org.jspecify.annotations.NullMarked;
