import dev.earshot.speed.polling.SpeedProvider;
import dev.earshot.speed.sync.SyncProvider;
import dev.earshot.spi.Provider;
import org.jspecify.annotations.NullMarked;

/** Names and status values. */
@NullMarked
module dev.earshot.speed {
  requires dev.earshot.api;
  requires dev.earshot.toolkit;

  provides Provider with
      SyncProvider,
      SpeedProvider;
}
