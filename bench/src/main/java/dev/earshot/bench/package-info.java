/** What the studies share: simulated meshes, summaries of samples, tables, plots and options. */
@NullMarked
package dev.earshot.bench;

import org.jspecify.annotations.NullMarked;
