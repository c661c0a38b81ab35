/**
 * The contracts between the node and its providers.
 *
 * <p>{@link dev.earshot.spi.Transport} is stable, and gains only default methods. Every other type
 * here is marked {@link dev.earshot.spi.Experimental} and may change in any release.
 */
@NullMarked
package dev.earshot.spi;

import org.jspecify.annotations.NullMarked;
