/** The presence provider {@code phase}. Internal: apps choose it by a setting. */
@NullMarked
package dev.earshot.phase;

import org.jspecify.annotations.NullMarked;
