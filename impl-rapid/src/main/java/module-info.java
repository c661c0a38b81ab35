import dev.earshot.rapid.RapidProvider;
import dev.earshot.spi.Provider;
import org.jspecify.annotations.NullMarked;

/** Reliable broadcast by RAPID. */
@NullMarked
module dev.earshot.rapid {
  requires dev.earshot.api;
  requires dev.earshot.toolkit;

  provides Provider with
      RapidProvider;
}
