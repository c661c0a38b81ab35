/**
 * How two nodes swap mail and receipts, and who gets a copy.
 *
 * <p>May use {@code dev.earshot.mail.format}, {@code dev.earshot.mail.store}, {@code
 * dev.earshot.toolkit.mesh}, {@code dev.earshot.toolkit.table}, {@code dev.earshot.toolkit.time}
 * and {@code dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.mail.exchange;

import org.jspecify.annotations.NullMarked;
