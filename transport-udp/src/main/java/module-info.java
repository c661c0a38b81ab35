import org.jspecify.annotations.NullMarked;

/** UDP multicast and unicast on Vert.x. */
@NullMarked
module dev.earshot.udp {
  requires dev.earshot.api;
}
