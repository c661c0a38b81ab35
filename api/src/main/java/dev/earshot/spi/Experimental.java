package dev.earshot.spi;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Target;

/**
 * Marks what is public for the node and its providers, and is not meant for apps. Like the rest of
 * the API, it stays once it is released.
 */
@Documented
@Target({ElementType.TYPE, ElementType.METHOD})
public @interface Experimental {}
