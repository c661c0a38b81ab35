/** The node. Internal: apps reach it through {@link dev.earshot.Earshot}. */
@NullMarked
package dev.earshot.core;

import org.jspecify.annotations.NullMarked;
