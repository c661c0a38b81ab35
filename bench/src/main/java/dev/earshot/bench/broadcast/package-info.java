/** RAPID beside flooding and GOSSIP3. */
@NullMarked
package dev.earshot.bench.broadcast;

import org.jspecify.annotations.NullMarked;
