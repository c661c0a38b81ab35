/**
 * Who is around and what they offer. Start at {@link dev.earshot.Earshot}.
 *
 * <p>May use only the API.
 */
@NullMarked
package dev.earshot;

import org.jspecify.annotations.NullMarked;
