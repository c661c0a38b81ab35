/**
 * The mail and the receipts that a node holds, their bounds, and their files.
 *
 * <p>May use {@code dev.earshot.mail.format}, {@code dev.earshot.toolkit.table}, {@code
 * dev.earshot.toolkit.time} and {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.mail.store;

import org.jspecify.annotations.NullMarked;
