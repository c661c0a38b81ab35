/** The long run that shows whether memory and traffic level off. */
@NullMarked
package dev.earshot.bench.soak;

import org.jspecify.annotations.NullMarked;
