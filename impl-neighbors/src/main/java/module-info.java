import dev.earshot.neighbors.radio.RadioProvider;
import dev.earshot.neighbors.trajectory.TrajectoryProvider;
import dev.earshot.neighbors.vmn.VmnProvider;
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
