import org.jspecify.annotations.NullMarked;

/** Lookup by Passive Distributed Indexing. */
@NullMarked
module dev.earshot.pdi {
  requires dev.earshot.api;
  requires dev.earshot.toolkit;
}
