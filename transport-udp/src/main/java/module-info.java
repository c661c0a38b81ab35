import dev.earshot.spi.Provider;
import dev.earshot.udp.UdpProvider;
import org.jspecify.annotations.NullMarked;

/** UDP multicast and unicast on Vert.x. */
@NullMarked
module dev.earshot.udp {
  requires dev.earshot.api;
  requires io.vertx.core;

  provides Provider with
      UdpProvider;
}
