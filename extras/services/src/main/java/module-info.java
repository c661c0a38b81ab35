import org.jspecify.annotations.NullMarked;

/** Finds a service and calls it at any distance, by streams or by TCP across the mesh. */
@NullMarked
module dev.earshot.services {
  requires transitive dev.earshot.api;

  exports dev.earshot.services;
  exports dev.earshot.streams;
}
