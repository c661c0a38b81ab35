import org.jspecify.annotations.NullMarked;

/** The parts that several of Earshot's protocols share. It is not for apps. */
@NullMarked
@SuppressWarnings("module") // The friends are compiled later.
module dev.earshot.toolkit {
  requires transitive dev.earshot.api;
  requires static com.github.benmanes.caffeine;

  exports dev.earshot.toolkit.filter to
      dev.earshot.bloom,
      dev.earshot.phase;
  exports dev.earshot.toolkit.mesh to
      dev.earshot.bloom,
      dev.earshot.core,
      dev.earshot.lookupbase,
      dev.earshot.phase,
      dev.earshot.lookup,
      dev.earshot.speed,
      dev.earshot.rapid,
      dev.earshot.route,
      dev.earshot.mail,
      dev.earshot.neighbors;
  exports dev.earshot.toolkit.radio to
      dev.earshot.core,
      dev.earshot.serial,
      dev.earshot.sim;
  exports dev.earshot.toolkit.table to
      dev.earshot.udp,
      dev.earshot.core,
      dev.earshot.lookupbase,
      dev.earshot.pdi,
      dev.earshot.lookup,
      dev.earshot.speed,
      dev.earshot.rapid,
      dev.earshot.route,
      dev.earshot.mail,
      dev.earshot.neighbors;
  exports dev.earshot.toolkit.time to
      dev.earshot.udp,
      dev.earshot.serial,
      dev.earshot.core,
      dev.earshot.lookupbase,
      dev.earshot.bloom,
      dev.earshot.phase,
      dev.earshot.pdi,
      dev.earshot.lookup,
      dev.earshot.speed,
      dev.earshot.rapid,
      dev.earshot.route,
      dev.earshot.mail,
      dev.earshot.neighbors;
  exports dev.earshot.toolkit.wire to
      dev.earshot.core,
      dev.earshot.lookupbase,
      dev.earshot.bloom,
      dev.earshot.phase,
      dev.earshot.pdi,
      dev.earshot.lookup,
      dev.earshot.speed,
      dev.earshot.rapid,
      dev.earshot.route,
      dev.earshot.mail,
      dev.earshot.neighbors;
}
