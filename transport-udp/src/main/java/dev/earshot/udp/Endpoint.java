package dev.earshot.udp;

import java.net.InetSocketAddress;

/** A sender's address, with the way back to it. */
final class Endpoint extends InetSocketAddress {
  private static final long serialVersionUID = 1;

  /** The socket that sends to it. */
  final transient Socket via;

  /** Where to send: to the sender itself, or to its group if no route leads to it. */
  final InetSocketAddress destination;

  Endpoint(InetSocketAddress sender, Socket via) {
    this(sender, via, sender);
  }

  Endpoint(InetSocketAddress sender, Socket via, InetSocketAddress destination) {
    super(sender.getAddress(), sender.getPort());
    this.via = via;
    this.destination = destination;
  }

  @Override
  public String toString() {
    String host = getAddress().getHostAddress();
    return (Addresses.isV6(getAddress()) ? "[" + host + "]" : host) + ":" + getPort();
  }
}
