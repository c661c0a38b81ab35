/**
 * The base class of every lookup provider, which joins the packages below.
 *
 * <p>May use {@code dev.earshot.lookupbase.cache}, {@code dev.earshot.lookupbase.channel}, {@code
 * dev.earshot.lookupbase.index}, {@code dev.earshot.lookupbase.search} and {@code
 * dev.earshot.lookupbase.watch}.
 */
@NullMarked
package dev.earshot.lookupbase;

import org.jspecify.annotations.NullMarked;
