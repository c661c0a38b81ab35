/**
 * A kitchen that takes orders over HTTP.
 *
 * <p>May use only the API.
 */
@NullMarked
package dev.earshot.samples.kitchen;

import org.jspecify.annotations.NullMarked;
