/** The study of the presence providers. */
@NullMarked
package dev.earshot.bench.presence;

import org.jspecify.annotations.NullMarked;
