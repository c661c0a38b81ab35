/**
 * The command {@code gateway}: a node that another program drives by JSON-RPC 2.0. Each family of
 * methods is one class, which {@code Gateway} lists.
 *
 * <p>May use {@code dev.earshot.cli.common}, {@code dev.earshot.services} and {@code
 * dev.earshot.toolkit.table}.
 */
@NullMarked
package dev.earshot.cli.gateway;

import org.jspecify.annotations.NullMarked;
