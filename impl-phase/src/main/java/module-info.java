import org.jspecify.annotations.NullMarked;

/** Phase-based presence that is quiet while nothing changes. */
@NullMarked
module dev.earshot.phase {
  requires dev.earshot.api;
  requires dev.earshot.toolkit;

  provides dev.earshot.spi.Provider with
      dev.earshot.phase.PhaseProvider;
}
