/** The {@code earshot} command. It uses the public API alone. */
@NullMarked
package dev.earshot.cli;

import org.jspecify.annotations.NullMarked;
