import dev.earshot.neighbors.RadioProvider;
import dev.earshot.neighbors.TrajectoryProvider;
import dev.earshot.neighbors.VmnProvider;
import dev.earshot.spi.Provider;
import org.jspecify.annotations.NullMarked;

/** Neighbours in the past, present and future. */
@NullMarked
module dev.earshot.neighbors {
  requires dev.earshot.api;
  requires dev.earshot.toolkit;

  provides Provider with
      RadioProvider,
      TrajectoryProvider,
      VmnProvider;
}
