package dev.earshot.services;

import dev.earshot.Subscription;
import dev.earshot.services.tcp.TcpListener;
import java.net.InetSocketAddress;

/** A port of this host that leads to a service, until it is closed. */
public final class Forwarding implements Subscription {
  private final TcpListener listener;

  Forwarding(TcpListener listener) {
    this.listener = listener;
  }

  /** Returns the address to connect to. */
  public InetSocketAddress address() {
    return listener.address();
  }

  /** Takes no new connection. Those that stand go on. */
  @Override
  public void close() {
    listener.close();
  }
}
