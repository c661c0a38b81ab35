/**
 * What the subcommands share: options, a running node, output and exit codes.
 *
 * <p>May use {@code dev.earshot.services}, {@code dev.earshot.sim} and {@code
 * dev.earshot.toolkit.radio}.
 */
@NullMarked
package dev.earshot.cli.common;

import org.jspecify.annotations.NullMarked;
