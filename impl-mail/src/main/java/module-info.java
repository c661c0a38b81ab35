import dev.earshot.mail.CarryProvider;
import dev.earshot.spi.Provider;
import org.jspecify.annotations.NullMarked;

/** Mail that other nodes carry to its reader. */
@NullMarked
module dev.earshot.mail {
  requires dev.earshot.api;
  requires dev.earshot.toolkit;

  provides Provider with
      CarryProvider;
}
