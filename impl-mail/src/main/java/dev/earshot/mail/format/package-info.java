/**
 * The bytes of a piece of mail and of its receipt, which are the same on the air and on disk.
 *
 * <p>May use {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.mail.format;

import org.jspecify.annotations.NullMarked;
