/**
 * Watches, and the adverts by which nodes keep them up to date.
 *
 * <p>May use {@code dev.earshot.lookupbase.channel}, {@code dev.earshot.lookupbase.index}, {@code
 * dev.earshot.lookupbase.search}, {@code dev.earshot.toolkit.mesh}, {@code
 * dev.earshot.toolkit.table}, {@code dev.earshot.toolkit.time} and {@code
 * dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.lookupbase.watch;

import org.jspecify.annotations.NullMarked;
