import org.jspecify.annotations.NullMarked;

/** Presence with hop distance, from soft-state Bloom filters. */
@NullMarked
module dev.earshot.bloom {
  requires dev.earshot.api;
  requires dev.earshot.toolkit;

  provides dev.earshot.spi.Provider with
      dev.earshot.bloom.BloomProvider;
}
