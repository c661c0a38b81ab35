import org.jspecify.annotations.NullMarked;

/** Reliable broadcast by RAPID. */
@NullMarked
module dev.earshot.rapid {
  requires dev.earshot.api;
  requires dev.earshot.toolkit;
}
