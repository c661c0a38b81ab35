/** The status providers {@code sync} and {@code speed}, and the table of names that both keep. */
@NullMarked
package dev.earshot.speed;

import org.jspecify.annotations.NullMarked;
