package dev.earshot.udp.socket;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;

/**
 * One bound socket, with a limit on unfinished sends, which its {@link Channel} would queue without
 * end. Any thread may send; the rest is for the event loop.
 */
public final class Socket {
  private static final int MAX_UNICAST_BACKLOG = 128;

  /** Higher, so that unicasts never keep a beacon out. */
  private static final int MAX_BROADCAST_BACKLOG = 2 * MAX_UNICAST_BACKLOG;

  private static final int UNICAST_BUFFER_BYTES = 2 << 20;
  private static final long STUCK_AFTER_NANOS = SECONDS.toNanos(1);
  private static final long LINGER_NANOS = MILLISECONDS.toNanos(500);
  private static final long LINGER_CHECK_NANOS = MILLISECONDS.toNanos(2);

  private final EventLoop loop;
  private final Channel channel;
  private final InetSocketAddress local;
  private final UdpMeters meters;
  private final Traffic traffic;
  private volatile boolean closed;

  private Socket(Factory factory, Channel channel, InetAddress address, Traffic traffic) {
    this.loop = factory.loop();
    this.meters = factory.meters();
    this.channel = channel;
    this.local = new InetSocketAddress(address, channel.port());
    this.traffic = traffic;
  }

  private static final class Traffic implements Channel.Listener {
    final Factory factory;
    final AtomicInteger pendingSends = new AtomicInteger();
    volatile long lastProgressNanos;
    BiConsumer<InetSocketAddress, byte[]> handler = (from, datagram) -> {};

    Traffic(Factory factory) {
      this.factory = factory;
    }

    @Override
    public void onDatagram(InetSocketAddress from, byte[] datagram) {
      handler.accept(from, datagram);
    }

    @Override
    public void onSent(boolean taken) {
      lastProgressNanos = factory.loop().nanos();
      pendingSends.decrementAndGet();
      (taken ? factory.meters().sent() : factory.meters().sendErrors()).increment();
    }

    @Override
    public void onReadError() {
      factory.meters().sendErrors().increment();
    }
  }

  /** Opens sockets, each at a port that the nodes of the host share, or with 0 at a free one. */
  public record Factory(EventLoop loop, UdpMeters meters) {
    CompletableFuture<Socket> openListener(InetAddress address, int port) {
      return open(new Channel.Options(new InetSocketAddress(address, port), null, 0));
    }

    CompletableFuture<Socket> openForMulticast(InetAddress address, NetworkInterface nic) {
      return open(new Channel.Options(new InetSocketAddress(address, 0), nic, 0));
    }

    /**
     * Opens a socket that sends unicasts. Those to a host that has vanished sit in its buffer until
     * address resolution gives up, so the buffer is large.
     */
    public CompletableFuture<Socket> openForUnicast(InetAddress address, int port) {
      return open(
          new Channel.Options(new InetSocketAddress(address, port), null, UNICAST_BUFFER_BYTES));
    }

    private CompletableFuture<Socket> open(Channel.Options options) {
      Traffic traffic = new Traffic(this);
      return loop.open(options, traffic)
          .thenApply(channel -> new Socket(this, channel, options.local().getAddress(), traffic));
    }
  }

  public InetSocketAddress local() {
    return local;
  }

  CompletableFuture<?> join(InetAddress group, NetworkInterface nic) {
    return channel.join(group, nic);
  }

  CompletableFuture<?> leave(InetAddress group, NetworkInterface nic) {
    return channel.leave(group, nic);
  }

  public Socket onDatagram(BiConsumer<InetSocketAddress, byte[]> handler) {
    traffic.handler = handler;
    return this;
  }

  public boolean hasRoomForUnicast() {
    return !isOpen() || traffic.pendingSends.get() < MAX_UNICAST_BACKLOG;
  }

  /** Tells whether a broadcast should wait. It does not wait for a socket that is stuck. */
  public boolean delaysBroadcast() {
    return isOpen() && traffic.pendingSends.get() >= MAX_BROADCAST_BACKLOG && !isStuck();
  }

  void send(byte[] datagram, InetSocketAddress to) {
    if (!isOpen() || (traffic.pendingSends.get() >= MAX_BROADCAST_BACKLOG && isStuck())) {
      meters.skipped().increment();
      return;
    }
    if (traffic.pendingSends.getAndIncrement() == 0) {
      traffic.lastProgressNanos = loop.nanos();
    }
    channel.send(datagram, to);
  }

  /** Closes once the accepted datagrams are out, a goodbye among them, or seem stuck. */
  public CompletableFuture<?> close() {
    closed = true;
    CompletableFuture<Boolean> drained = new CompletableFuture<>();
    linger(drained, loop.nanos() + LINGER_NANOS);
    return drained.thenCompose(unused -> channel.close());
  }

  private void linger(CompletableFuture<Boolean> drained, long untilNanos) {
    if (traffic.pendingSends.get() == 0 || loop.nanos() - untilNanos >= 0) {
      drained.complete(true);
    } else {
      loop.schedule(LINGER_CHECK_NANOS, () -> linger(drained, untilNanos));
    }
  }

  /** The channel also closes with an app's own Vert.x. */
  public boolean isOpen() {
    return !closed && channel.isOpen();
  }

  private boolean isStuck() {
    return loop.nanos() - traffic.lastProgressNanos > STUCK_AFTER_NANOS;
  }
}
