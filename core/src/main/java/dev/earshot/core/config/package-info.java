/**
 * Settings, and the choice of one provider for each kind of service.
 *
 * <p>May use {@code dev.earshot.core.metrics}.
 */
@NullMarked
package dev.earshot.core.config;

import org.jspecify.annotations.NullMarked;
