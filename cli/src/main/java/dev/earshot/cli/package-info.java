/**
 * The {@code earshot} command: it reads the arguments, runs a subcommand and reports errors.
 *
 * <p>May use {@code dev.earshot.cli.common}, {@code dev.earshot.cli.demo}, {@code
 * dev.earshot.cli.doctor}, {@code dev.earshot.cli.gateway}, {@code dev.earshot.cli.node}, {@code
 * dev.earshot.cli.plan}, {@code dev.earshot.cli.services}, {@code dev.earshot.cli.sim}, {@code
 * dev.earshot.samples.chat}, {@code dev.earshot.samples.routing} and {@code
 * dev.earshot.samples.share}.
 */
@NullMarked
package dev.earshot.cli;

import org.jspecify.annotations.NullMarked;
