/** Who is around and what they offer. Start at {@link dev.earshot.Earshot}. */
@NullMarked
package dev.earshot;

import org.jspecify.annotations.NullMarked;
