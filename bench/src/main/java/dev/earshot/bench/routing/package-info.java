/** Direct messages in the simulator, with the presence gate on and off. */
@NullMarked
package dev.earshot.bench.routing;

import org.jspecify.annotations.NullMarked;
