/**
 * A messenger with no server.
 *
 * <p>May use only the API.
 */
@NullMarked
package dev.earshot.samples.chat;

import org.jspecify.annotations.NullMarked;
