import org.jspecify.annotations.NullMarked;

/** Lookup by Passive Distributed Indexing. */
@NullMarked
module dev.earshot.pdi {
  requires com.github.benmanes.caffeine;
  requires dev.earshot.api;
  requires dev.earshot.lookupbase;

  provides dev.earshot.spi.Provider with
      dev.earshot.pdi.PdiProvider;
}
