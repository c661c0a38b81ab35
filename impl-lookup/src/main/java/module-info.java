import org.jspecify.annotations.NullMarked;

/** Lookup without flooding: VALLEY-WALK and RIGS. */
@NullMarked
module dev.earshot.lookup {
  requires com.github.benmanes.caffeine;
  requires dev.earshot.api;
  requires dev.earshot.lookupbase;

  provides dev.earshot.spi.Provider with
      dev.earshot.lookup.rigs.RigsProvider,
      dev.earshot.lookup.valley.ValleyWalkProvider;
}
