/**
 * Presence inside an app's own router.
 *
 * <p>May use {@link dev.earshot.sim}.
 */
@NullMarked
package dev.earshot.samples.routing;

import org.jspecify.annotations.NullMarked;
