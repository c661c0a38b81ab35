/**
 * What the studies share: simulated meshes, summaries of samples, tables, plots and options.
 *
 * <p>May use {@code dev.earshot.sim}.
 */
@NullMarked
package dev.earshot.bench;

import org.jspecify.annotations.NullMarked;
