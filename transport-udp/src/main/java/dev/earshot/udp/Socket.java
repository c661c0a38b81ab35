package dev.earshot.udp;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.datagram.DatagramSocket;
import io.vertx.core.datagram.DatagramSocketOptions;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;

/**
 * One bound socket, with a limit on unfinished sends, which Vert.x would queue without end. Any
 * thread may send; the rest is for the event loop.
 */
final class Socket implements Resource {
  private static final int UNICAST_BACKLOG = 128;

  /** Higher, so that unicasts never keep a beacon out. */
  private static final int BROADCAST_BACKLOG = 2 * UNICAST_BACKLOG;

  private static final int RECEIVE_BUFFER_BYTES = 1 << 20;
  private static final long STALL_NANOS = SECONDS.toNanos(1);
  private static final long LINGER_MILLIS = 500;

  private final DatagramSocket socket;
  private final InetSocketAddress local;
  private final UdpMeters meters;
  private final AtomicInteger unfinished = new AtomicInteger();
  private volatile long lastProgress;
  private volatile Future<Void> lastSend = Future.succeededFuture();
  private volatile boolean closed;

  private Socket(DatagramSocket socket, InetAddress address, UdpMeters meters) {
    this.socket = socket;
    this.local = new InetSocketAddress(address, socket.localAddress().port());
    this.meters = meters;
    // Windows reports an unreachable port as an error of the next read.
    socket.exceptionHandler(error -> meters.sendErrors().increment());
  }

  /** Opens sockets. */
  record Factory(Vertx vertx, UdpMeters meters) {
    /** Binds a port that other nodes on the host may share, or with 0 a free port of its own. */
    Future<Socket> open(InetAddress address, int port, DatagramSocketOptions options) {
      DatagramSocket socket;
      try {
        socket =
            vertx.createDatagramSocket(
                options
                    .setIpV6(Addresses.isV6(address))
                    .setReuseAddress(port != 0)
                    .setLoopbackModeDisabled(false)
                    .setReceiveBufferSize(RECEIVE_BUFFER_BYTES));
      } catch (RuntimeException e) {
        return Future.failedFuture(e);
      }
      return socket
          .listen(port, address.getHostAddress())
          .map(bound -> new Socket(bound, address, meters))
          .onFailure(error -> socket.close());
    }

    /**
     * Opens a socket that sends unicasts. Those to a host that has vanished sit in its buffer until
     * address resolution gives up, so the buffer is large.
     */
    Future<Socket> openForUnicast(InetAddress address, int port) {
      return open(address, port, new DatagramSocketOptions().setSendBufferSize(2 << 20));
    }
  }

  InetSocketAddress local() {
    return local;
  }

  Future<Void> join(InetAddress group, String nic) {
    return socket.listenMulticastGroup(group.getHostAddress(), nic, null);
  }

  void onDatagram(BiConsumer<InetSocketAddress, Buffer> handler) {
    socket.handler(
        packet -> {
          InetAddress host = Addresses.of(packet.sender().hostAddress());
          handler.accept(new InetSocketAddress(host, packet.sender().port()), packet.data());
        });
  }

  boolean hasRoomForUnicast() {
    return closed || unfinished.get() < UNICAST_BACKLOG;
  }

  /** Tells whether a broadcast should wait. It does not wait for a socket that is stuck. */
  boolean delaysBroadcast() {
    return !closed && unfinished.get() >= BROADCAST_BACKLOG && !isStuck();
  }

  void send(Buffer datagram, InetSocketAddress to) {
    if (closed || (unfinished.get() >= BROADCAST_BACKLOG && isStuck())) {
      meters.skipped().increment();
      return;
    }
    if (unfinished.getAndIncrement() == 0) {
      lastProgress = System.nanoTime();
    }
    try {
      lastSend =
          socket
              .send(datagram, to.getPort(), to.getAddress().getHostAddress())
              .onComplete(result -> finished(result.succeeded()));
    } catch (RuntimeException vertxIsClosed) {
      finished(false);
    }
  }

  /** Closes once the accepted datagrams are out, a goodbye among them, or seem stuck. */
  @Override
  public Future<?> close() {
    closed = true;
    return lastSend.timeout(LINGER_MILLIS, MILLISECONDS).transform(sent -> socket.close());
  }

  private boolean isStuck() {
    return System.nanoTime() - lastProgress > STALL_NANOS;
  }

  private void finished(boolean sent) {
    lastProgress = System.nanoTime();
    unfinished.decrementAndGet();
    (sent ? meters.sent() : meters.sendErrors()).increment();
  }
}
