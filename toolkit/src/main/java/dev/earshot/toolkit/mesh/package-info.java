/**
 * What multi-hop protocols do alike: judging a link, flooding, and comparing digests.
 *
 * <p>May use {@code dev.earshot.toolkit.time}.
 */
@NullMarked
package dev.earshot.toolkit.mesh;

import org.jspecify.annotations.NullMarked;
