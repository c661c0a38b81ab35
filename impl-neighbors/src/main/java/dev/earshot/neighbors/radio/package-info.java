/**
 * The provider {@code neighbors=radio}, which remembers the links and learns to forecast them.
 *
 * <p>May use {@code dev.earshot.neighbors}.
 */
@NullMarked
package dev.earshot.neighbors.radio;

import org.jspecify.annotations.NullMarked;
