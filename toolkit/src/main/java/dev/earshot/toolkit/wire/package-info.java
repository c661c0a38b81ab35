/**
 * Reading and writing frames: field types, fragments and their reassembly.
 *
 * <p>May use {@code dev.earshot.toolkit.table}.
 */
@NullMarked
package dev.earshot.toolkit.wire;

import org.jspecify.annotations.NullMarked;
