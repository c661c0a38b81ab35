/**
 * The auto-configuration for Spring Boot. Apps use its beans and properties, not its classes.
 *
 * <p>May use {@code dev.earshot.services} and {@code dev.earshot.streams}.
 */
@NullMarked
package dev.earshot.spring;

import org.jspecify.annotations.NullMarked;
