/** Direct messages between two processes, over UDP on loopback. */
@NullMarked
package dev.earshot.bench.roundtrip;

import org.jspecify.annotations.NullMarked;
