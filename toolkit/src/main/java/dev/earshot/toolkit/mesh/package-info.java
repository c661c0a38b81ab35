/**
 * What multi-hop protocols do alike: judging a link, flooding, and comparing digests.
 *
 * <p>May use only the API.
 */
@NullMarked
package dev.earshot.toolkit.mesh;

import org.jspecify.annotations.NullMarked;
