/**
 * Alarms, back-off and rate limits.
 *
 * <p>May use only the API.
 */
@NullMarked
package dev.earshot.toolkit.time;

import org.jspecify.annotations.NullMarked;
