package dev.earshot.udp.socket;

import dev.earshot.udp.config.Addresses;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** A sender's address, with its return path. */
public final class Endpoint extends InetSocketAddress {
  private static final long serialVersionUID = 1;

  /** The socket that sends unicasts to it. */
  public final transient Socket socket;

  /** The group in which it was heard, if the host's subnets suggest no route that leads there. */
  public final transient @Nullable GroupSockets viaGroup;

  public Endpoint(InetSocketAddress sender, Socket socket) {
    this(sender, socket, null);
  }

  public Endpoint(InetSocketAddress sender, Socket socket, @Nullable GroupSockets viaGroup) {
    super(sender.getAddress(), sender.getPort());
    this.socket = socket;
    this.viaGroup = viaGroup;
  }

  /** Sends by the way that is most likely to work. */
  public void send(byte[] datagram) {
    if (viaGroup == null) {
      unicast(datagram);
    } else {
      viaGroup.multicast(datagram);
    }
  }

  public void unicast(byte[] datagram) {
    socket.send(datagram, this);
  }

  @Override
  public String toString() {
    String host = getAddress().getHostAddress();
    return (Addresses.isV6(getAddress()) ? "[" + host + "]" : host) + ":" + getPort();
  }
}
