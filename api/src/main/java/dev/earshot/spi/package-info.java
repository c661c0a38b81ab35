/**
 * The contracts between the node and its providers.
 *
 * <p>Later releases keep all of them, also those marked {@link dev.earshot.spi.Experimental}. An
 * interface that a transport or a provider implements gains only default methods.
 *
 * <p>May use only the API.
 */
@NullMarked
package dev.earshot.spi;

import org.jspecify.annotations.NullMarked;
