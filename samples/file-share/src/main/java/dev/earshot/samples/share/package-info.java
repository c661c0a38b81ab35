/**
 * Shares, finds and downloads files, on Earshot's public API alone.
 *
 * <p>May use only the API.
 */
@NullMarked
package dev.earshot.samples.share;

import org.jspecify.annotations.NullMarked;
