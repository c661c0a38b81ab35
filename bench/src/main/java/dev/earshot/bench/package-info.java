/** What the studies share: fields of nodes, figures with their spread, tables and options. */
@NullMarked
package dev.earshot.bench;

import org.jspecify.annotations.NullMarked;
