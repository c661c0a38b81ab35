/**
 * The commands for real nodes: {@code node}, {@code who}, {@code lookup} and {@code keygen}.
 *
 * <p>May use {@code dev.earshot.cli.common}.
 */
@NullMarked
package dev.earshot.cli.node;

import org.jspecify.annotations.NullMarked;
