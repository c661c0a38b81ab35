import org.jspecify.annotations.NullMarked;

/** Names and status values. */
@NullMarked
module dev.earshot.speed {
  requires dev.earshot.api;
  requires dev.earshot.toolkit;
}
