/** The presence provider {@code bloom}. Internal: apps choose it by a setting. */
@NullMarked
package dev.earshot.bloom;

import org.jspecify.annotations.NullMarked;
