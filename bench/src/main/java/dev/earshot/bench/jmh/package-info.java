/**
 * The JMH benchmarks of calls that apps make often.
 *
 * <p>May use {@code dev.earshot.bench}, {@code dev.earshot.bench.neighbors} and {@code
 * dev.earshot.sim}.
 */
@NullMarked
package dev.earshot.bench.jmh;

import org.jspecify.annotations.NullMarked;
