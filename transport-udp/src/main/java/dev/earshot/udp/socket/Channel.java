package dev.earshot.udp.socket;

import dev.earshot.udp.config.Addresses;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A bound socket of an {@link EventLoop}. Any thread may send; the rest is for the loop. */
public interface Channel {
  int RECEIVE_BUFFER_BYTES = 1 << 20;

  /** Larger than any valid datagram, so that a longer datagram still shows as too long. */
  int READ_BYTES = 2048;

  /** How many datagrams are read before the other sockets get a turn. */
  int READS_PER_TURN = 64;

  /**
   * How to open one.
   *
   * @param local with a port that the nodes of the host share, or with 0 for a free port
   * @param multicastInterface where its multicasts leave, if it sends any
   * @param sendBufferBytes or 0 for the system's default
   */
  record Options(
      InetSocketAddress local, @Nullable NetworkInterface multicastInterface, int sendBufferBytes) {
    public boolean isV6() {
      return Addresses.isV6(local.getAddress());
    }

    public boolean sharesPort() {
      return local.getPort() != 0;
    }
  }

  /** Takes what happens on one. */
  interface Listener {
    /** Hands over a datagram, on the loop. The array is the listener's to keep. */
    void onDatagram(InetSocketAddress from, byte[] datagram);

    /** Tells, once for each send and on any thread, whether the system took the datagram. */
    void onSent(boolean taken);

    void onReadError();
  }

  int port();

  boolean isOpen();

  CompletableFuture<?> join(InetAddress group, NetworkInterface nic);

  CompletableFuture<?> leave(InetAddress group, NetworkInterface nic);

  /**
   * Sends in order and without blocking. What the system cannot take yet waits, without a limit.
   */
  void send(byte[] datagram, InetSocketAddress to);

  CompletableFuture<?> close();
}
