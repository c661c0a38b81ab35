import org.jspecify.annotations.NullMarked;

/** What Earshot's lookup providers have in common. It is not for apps. */
@NullMarked
@SuppressWarnings("module") // The friends are compiled later.
module dev.earshot.lookupbase {
  requires com.github.benmanes.caffeine;
  requires transitive dev.earshot.toolkit;

  exports dev.earshot.lookupbase to
      dev.earshot.pdi,
      dev.earshot.lookup;
  exports dev.earshot.lookupbase.channel to
      dev.earshot.pdi,
      dev.earshot.lookup;
  exports dev.earshot.lookupbase.index to
      dev.earshot.pdi,
      dev.earshot.lookup;
  exports dev.earshot.lookupbase.search to
      dev.earshot.pdi,
      dev.earshot.lookup;
}
