/**
 * A till that passes orders on to a kitchen, wherever one is.
 *
 * <p>May use only the API.
 */
@NullMarked
package dev.earshot.samples.till;

import org.jspecify.annotations.NullMarked;
