/**
 * What an app saves in jars and in starting time without Vert.x and Micrometer.
 *
 * <p>May use {@code dev.earshot.bench} and {@code dev.earshot.lab}.
 */
@NullMarked
package dev.earshot.bench.light;

import org.jspecify.annotations.NullMarked;
