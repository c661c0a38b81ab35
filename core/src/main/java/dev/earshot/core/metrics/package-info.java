/**
 * What the node tells of itself: meters, counts of dropped input, and warnings.
 *
 * <p>May use only the API.
 */
@NullMarked
package dev.earshot.core.metrics;

import org.jspecify.annotations.NullMarked;
