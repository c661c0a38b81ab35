import dev.earshot.route.ReactiveProvider;
import dev.earshot.spi.Provider;
import org.jspecify.annotations.NullMarked;

/** Direct messages over many hops. */
@NullMarked
module dev.earshot.route {
  requires dev.earshot.api;
  requires dev.earshot.toolkit;

  provides Provider with
      ReactiveProvider;
}
