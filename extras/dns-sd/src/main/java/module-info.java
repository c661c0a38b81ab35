import org.jspecify.annotations.NullMarked;

/** Brings DNS-SD devices into the mesh, and shows its services to Avahi and Bonjour. */
@NullMarked
module dev.earshot.dnssd {
  requires transitive dev.earshot.services;
  requires org.dnsjava;

  exports dev.earshot.dnssd;
}
