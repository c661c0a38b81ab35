/**
 * Settings, the facts of the link, and the choice of one provider for each kind of service.
 *
 * <p>May use {@code dev.earshot.core.metrics} and {@code dev.earshot.toolkit.radio}.
 */
@NullMarked
package dev.earshot.core.config;

import org.jspecify.annotations.NullMarked;
