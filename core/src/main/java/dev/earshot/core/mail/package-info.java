/**
 * The app's mail: postings, listeners, and the folder on disk.
 *
 * <p>May use {@code dev.earshot.core.calls}, {@code dev.earshot.core.config}, {@code
 * dev.earshot.core.link}, {@code dev.earshot.core.security}, {@code dev.earshot.core.service},
 * {@code dev.earshot.core.session} and {@code dev.earshot.core.thread}.
 */
@NullMarked
package dev.earshot.core.mail;

import org.jspecify.annotations.NullMarked;
