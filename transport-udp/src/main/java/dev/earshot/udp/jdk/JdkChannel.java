package dev.earshot.udp.jdk;

import static java.nio.channels.SelectionKey.OP_READ;
import static java.nio.channels.SelectionKey.OP_WRITE;

import dev.earshot.udp.socket.Channel;
import dev.earshot.udp.socket.Futures;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.UnsupportedAddressTypeException;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;

/**
 * A {@link DatagramChannel} that never blocks. The sender's own thread hands a datagram to the
 * system, and only what finds the system's buffer full waits for the selector thread.
 */
final class JdkChannel implements Channel {
  private record Outgoing(ByteBuffer datagram, InetSocketAddress to) {}

  private final DatagramChannel channel;
  private final SelectionKey key;
  private final ByteBuffer readBuffer;
  private final Listener listener;
  private final int port;
  private final Queue<Outgoing> waiting = new ArrayDeque<>();

  private JdkChannel(
      DatagramChannel channel, Selector selector, ByteBuffer readBuffer, Listener listener)
      throws IOException {
    this.channel = channel;
    this.readBuffer = readBuffer;
    this.listener = listener;
    port = ((InetSocketAddress) channel.getLocalAddress()).getPort();
    key = channel.register(selector, OP_READ, (Runnable) this::onReady);
  }

  static Channel open(Selector selector, ByteBuffer readBuffer, Options options, Listener listener)
      throws IOException {
    DatagramChannel channel =
        DatagramChannel.open(
            options.isV6() ? StandardProtocolFamily.INET6 : StandardProtocolFamily.INET);
    try {
      channel.configureBlocking(false);
      channel.setOption(StandardSocketOptions.SO_REUSEADDR, options.sharesPort());
      channel.setOption(StandardSocketOptions.SO_RCVBUF, RECEIVE_BUFFER_BYTES);
      channel.setOption(StandardSocketOptions.IP_MULTICAST_LOOP, true);
      if (options.sendBufferBytes() > 0) {
        channel.setOption(StandardSocketOptions.SO_SNDBUF, options.sendBufferBytes());
      }
      if (options.multicastInterface() != null) {
        channel.setOption(StandardSocketOptions.IP_MULTICAST_IF, options.multicastInterface());
      }
      return new JdkChannel(channel.bind(options.local()), selector, readBuffer, listener);
    } catch (IOException | RuntimeException e) {
      channel.close();
      throw e;
    }
  }

  @Override
  public int port() {
    return port;
  }

  @Override
  public boolean isOpen() {
    return channel.isOpen();
  }

  @Override
  public CompletableFuture<?> join(InetAddress group, NetworkInterface nic) {
    return Futures.of(() -> channel.join(group, nic));
  }

  /** Joining a group again returns the key of the first join. */
  @Override
  public CompletableFuture<?> leave(InetAddress group, NetworkInterface nic) {
    return Futures.of(() -> channel.join(group, nic)).thenAccept(membership -> membership.drop());
  }

  @Override
  public synchronized void send(byte[] bytes, InetSocketAddress to) {
    ByteBuffer datagram = ByteBuffer.wrap(bytes);
    if (!waiting.isEmpty() || !trySend(datagram, to)) {
      waiting.add(new Outgoing(datagram, to));
      if (waiting.size() == 1) {
        await(OP_READ | OP_WRITE);
      }
    }
  }

  @Override
  public CompletableFuture<?> close() {
    return Futures.of(
        () -> {
          channel.close();
          flush();
          return true;
        });
  }

  private void onReady() {
    if (key.isValid() && key.isWritable()) {
      flush();
    }
    try {
      for (int i = 0; i < READS_PER_TURN && channel.isOpen(); i++) {
        if (!(channel.receive(readBuffer.clear()) instanceof InetSocketAddress from)) {
          return;
        }
        byte[] datagram = new byte[readBuffer.flip().remaining()];
        readBuffer.get(datagram);
        listener.onDatagram(from, datagram);
      }
    } catch (IOException e) {
      listener.onReadError();
    }
  }

  private synchronized void flush() {
    for (Outgoing next = waiting.peek(); next != null; next = waiting.peek()) {
      if (!trySend(next.datagram(), next.to())) {
        return;
      }
      waiting.remove();
    }
    await(OP_READ);
  }

  /** Returns false if the system's buffer is full. */
  private boolean trySend(ByteBuffer datagram, InetSocketAddress to) {
    try {
      channel.send(datagram, to);
      if (datagram.hasRemaining()) {
        return false;
      }
      listener.onSent(true);
    } catch (IOException | UnsupportedAddressTypeException e) {
      listener.onSent(false);
    }
    return true;
  }

  private void await(int operations) {
    try {
      key.interestOps(operations).selector().wakeup();
    } catch (CancelledKeyException closed) {
      // Closing fails what still waits.
    }
  }
}
