/**
 * What the subcommands share: options, a running node, output and exit codes.
 *
 * <p>May use {@code dev.earshot.services} and {@code dev.earshot.sim}.
 */
@NullMarked
package dev.earshot.cli.common;

import org.jspecify.annotations.NullMarked;
