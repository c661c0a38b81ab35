import dev.earshot.spi.Provider;
import dev.earshot.udp.UdpProvider;
import org.jspecify.annotations.NullMarked;

/** UDP multicast and unicast on Vert.x or on the JDK's sockets. */
@NullMarked
module dev.earshot.udp {
  requires dev.earshot.api;
  requires dev.earshot.toolkit;
  requires static io.netty.buffer;
  requires static io.netty.common;
  requires static io.netty.transport;
  requires static io.vertx.core;

  provides Provider with
      UdpProvider;
}
