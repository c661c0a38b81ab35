import org.jspecify.annotations.NullMarked;

/** The pieces that several of Earshot's protocols share. It is not for apps. */
@NullMarked
@SuppressWarnings("module") // The friends are compiled later.
module dev.earshot.toolkit {
  requires transitive dev.earshot.api;
  requires static com.github.benmanes.caffeine;

  exports dev.earshot.toolkit to
      dev.earshot.core,
      dev.earshot.bloom,
      dev.earshot.phase,
      dev.earshot.pdi,
      dev.earshot.lookup,
      dev.earshot.speed,
      dev.earshot.rapid,
      dev.earshot.route,
      dev.earshot.neighbors;
  exports dev.earshot.toolkit.lookup to
      dev.earshot.pdi,
      dev.earshot.lookup;
}
