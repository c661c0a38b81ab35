/**
 * The running protocols: their context, and how links and frames reach them.
 *
 * <p>May use {@code dev.earshot.core.role}, {@code dev.earshot.core.config}, {@code
 * dev.earshot.core.io}, {@code dev.earshot.core.link}, {@code dev.earshot.core.metrics}, {@code
 * dev.earshot.core.schedule}, {@code dev.earshot.core.security}, {@code dev.earshot.core.thread},
 * {@code dev.earshot.toolkit.table}, {@code dev.earshot.toolkit.time} and {@code
 * dev.earshot.toolkit.wire}.
 */
@NullMarked
package dev.earshot.core.service;

import org.jspecify.annotations.NullMarked;
