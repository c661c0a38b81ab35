/**
 * The study of {@code valley-walk} and {@code rigs}, beside other ways to find a key.
 *
 * <p>May use {@code dev.earshot.lookupbase.channel}, {@code dev.earshot.bench}, {@code
 * dev.earshot.lookupbase}, {@code dev.earshot.lookupbase.index}, {@code
 * dev.earshot.lookupbase.search}, {@code dev.earshot.sim} and {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.bench.structured;

import org.jspecify.annotations.NullMarked;
