package dev.earshot.udp.socket;

import dev.earshot.udp.config.Addresses;
import java.net.InetSocketAddress;

/** A sender's address, with its return path. */
public final class Endpoint extends InetSocketAddress {
  private static final long serialVersionUID = 1;

  /** The socket that sends to it. */
  public final transient Socket socket;

  /** Where to send: to the sender itself, or to its group if no route leads to it. */
  public final InetSocketAddress destination;

  public Endpoint(InetSocketAddress sender, Socket socket) {
    this(sender, socket, sender);
  }

  public Endpoint(InetSocketAddress sender, Socket socket, InetSocketAddress destination) {
    super(sender.getAddress(), sender.getPort());
    this.socket = socket;
    this.destination = destination;
  }

  public void send(byte[] datagram) {
    socket.send(datagram, destination);
  }

  @Override
  public String toString() {
    String host = getAddress().getHostAddress();
    return (Addresses.isV6(getAddress()) ? "[" + host + "]" : host) + ":" + getPort();
  }
}
