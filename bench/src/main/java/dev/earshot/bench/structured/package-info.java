/** The study of {@code valley-walk} and {@code rigs}, beside other ways to find a key. */
@NullMarked
package dev.earshot.bench.structured;

import org.jspecify.annotations.NullMarked;
