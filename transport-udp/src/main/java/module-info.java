import dev.earshot.spi.Provider;
import dev.earshot.udp.UdpProvider;
import org.jspecify.annotations.NullMarked;

/** UDP multicast and unicast on Vert.x. */
@NullMarked
module dev.earshot.udp {
  requires dev.earshot.api;
  requires dev.earshot.toolkit;
  requires io.netty.buffer;
  requires io.netty.common;
  requires io.netty.transport;
  requires io.vertx.core;

  provides Provider with
      UdpProvider;
}
