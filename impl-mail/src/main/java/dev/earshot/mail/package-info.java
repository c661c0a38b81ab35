/**
 * The mail provider {@code carry}: posting, sealing and delivery to the app.
 *
 * <p>May use {@code dev.earshot.mail.exchange}, {@code dev.earshot.mail.format}, {@code
 * dev.earshot.mail.store}, {@code dev.earshot.toolkit.time} and {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.mail;

import org.jspecify.annotations.NullMarked;
