import org.jspecify.annotations.NullMarked;

/** Direct messages over many hops. */
@NullMarked
module dev.earshot.route {
  requires dev.earshot.api;
  requires dev.earshot.toolkit;
}
