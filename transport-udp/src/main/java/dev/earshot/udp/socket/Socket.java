package dev.earshot.udp.socket;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.udp.config.Addresses;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.RecvByteBufAllocator;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramChannel;
import io.netty.channel.socket.DatagramPacket;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.datagram.DatagramSocketOptions;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.internal.PromiseInternal;
import io.vertx.core.spi.transport.Transport;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;

/**
 * One bound socket, with a limit on unfinished sends, which Netty would queue without end. Any
 * thread may send; the rest is for the event loop.
 *
 * <p>It drives the Netty channel that Vert.x's {@code DatagramSocket} would wrap. That class reads
 * each datagram into a buffer as large as the system's receive queue, which under a small heap is
 * allocated and zeroed every time. It also reads one datagram a turn, and resolves every address.
 */
public final class Socket {
  private static final int MAX_UNICAST_BACKLOG = 128;

  /** Higher, so that unicasts never keep a beacon out. */
  private static final int MAX_BROADCAST_BACKLOG = 2 * MAX_UNICAST_BACKLOG;

  private static final int RECEIVE_BUFFER_BYTES = 1 << 20;

  /** Larger than any valid datagram, so that a longer datagram still shows as too long. */
  private static final int READ_BYTES = 2048;

  private static final int READS_PER_TURN = 64;
  private static final long STUCK_AFTER_NANOS = SECONDS.toNanos(1);
  private static final long LINGER_MILLIS = 500;

  private final ContextInternal context;
  private final DatagramChannel channel;
  private final InetSocketAddress local;
  private final UdpMeters meters;
  private final AtomicInteger pendingSends = new AtomicInteger();
  private volatile long lastProgressNanos;
  private final ChannelFutureListener onSent = sent -> finished(sent.isSuccess());
  private BiConsumer<InetSocketAddress, Buffer> handler = (from, datagram) -> {};
  private volatile ChannelFuture lastSend;
  private volatile boolean closed;

  private Socket(
      ContextInternal context, DatagramChannel channel, InetAddress address, UdpMeters meters) {
    this.context = context;
    this.channel = channel;
    this.local = new InetSocketAddress(address, channel.localAddress().getPort());
    this.meters = meters;
    lastSend = channel.newSucceededFuture();
    channel.pipeline().addLast(new Reader());
  }

  private final class Reader extends SimpleChannelInboundHandler<DatagramPacket> {
    Reader() {
      super(DatagramPacket.class);
    }

    @Override
    protected void channelRead0(ChannelHandlerContext unused, DatagramPacket packet) {
      handler.accept(packet.sender(), Buffer.buffer(ByteBufUtil.getBytes(packet.content())));
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext unused, Throwable error) {
      meters.sendErrors().increment();
    }
  }

  /** Opens sockets. */
  public record Factory(Vertx vertx, UdpMeters meters) {
    /** Binds a port that other nodes on the host may share, or with 0 a free port of its own. */
    Future<Socket> open(InetAddress address, int port, DatagramSocketOptions options) {
      ContextInternal context = (ContextInternal) vertx.getOrCreateContext();
      Transport system = context.owner().transport();
      boolean v6 = Addresses.isV6(address);
      options
          .setReuseAddress(port != 0)
          .setLoopbackModeDisabled(false)
          .setReceiveBufferSize(RECEIVE_BUFFER_BYTES);
      return context
          .succeededFuture()
          .map(unused -> system.datagramChannel(familyOf(v6)))
          .compose(
              channel ->
                  onContext(context, context.nettyEventLoop().register(channel))
                      .compose(
                          registered -> {
                            system.configure(channel, options);
                            channel.config().setRecvByteBufAllocator(smallReads());
                            return onContext(
                                context, channel.bind(new InetSocketAddress(address, port)));
                          })
                      .map(bound -> new Socket(context, channel, address, meters))
                      .onFailure(error -> onContext(context, channel.close())));
    }

    @SuppressWarnings("deprecation") // Vert.x takes no other.
    private static io.netty.channel.socket.InternetProtocolFamily familyOf(boolean v6) {
      return v6
          ? io.netty.channel.socket.InternetProtocolFamily.IPv6
          : io.netty.channel.socket.InternetProtocolFamily.IPv4;
    }

    private static RecvByteBufAllocator smallReads() {
      return new FixedRecvByteBufAllocator(READ_BYTES).maxMessagesPerRead(READS_PER_TURN);
    }

    /**
     * Opens a socket that sends unicasts. Those to a host that has vanished sit in its buffer until
     * address resolution gives up, so the buffer is large.
     */
    public Future<Socket> openForUnicast(InetAddress address, int port) {
      return open(address, port, new DatagramSocketOptions().setSendBufferSize(2 << 20));
    }
  }

  public InetSocketAddress local() {
    return local;
  }

  Future<Void> join(InetAddress group, String nic) {
    try {
      NetworkInterface found = NetworkInterface.getByName(nic);
      return found == null
          ? Future.failedFuture(new SocketException("The interface has gone"))
          : onContext(context, channel.joinGroup(group, found, null));
    } catch (SocketException e) {
      return Future.failedFuture(e);
    }
  }

  public void onDatagram(BiConsumer<InetSocketAddress, Buffer> handler) {
    this.handler = handler;
  }

  public boolean hasRoomForUnicast() {
    return !isOpen() || pendingSends.get() < MAX_UNICAST_BACKLOG;
  }

  /** Tells whether a broadcast should wait. It does not wait for a socket that is stuck. */
  public boolean delaysBroadcast() {
    return isOpen() && pendingSends.get() >= MAX_BROADCAST_BACKLOG && !isStuck();
  }

  void send(Buffer datagram, InetSocketAddress to) {
    if (!isOpen() || (pendingSends.get() >= MAX_BROADCAST_BACKLOG && isStuck())) {
      meters.skipped().increment();
      return;
    }
    if (pendingSends.getAndIncrement() == 0) {
      lastProgressNanos = System.nanoTime();
    }
    DatagramPacket packet = new DatagramPacket(Unpooled.wrappedBuffer(datagram.getBytes()), to);
    lastSend = channel.writeAndFlush(packet, channel.newPromise().addListener(onSent));
  }

  /** Closes once the accepted datagrams are out, a goodbye among them, or seem stuck. */
  public Future<?> close() {
    closed = true;
    return onContext(context, lastSend)
        .timeout(LINGER_MILLIS, MILLISECONDS)
        .transform(sent -> onContext(context, channel.close()));
  }

  private static Future<Void> onContext(ContextInternal context, ChannelFuture step) {
    PromiseInternal<Void> promise = context.promise();
    step.addListener(promise);
    return promise.future();
  }

  /** The channel also closes with an app's own Vert.x. */
  private boolean isOpen() {
    return !closed && channel.isOpen();
  }

  private boolean isStuck() {
    return System.nanoTime() - lastProgressNanos > STUCK_AFTER_NANOS;
  }

  private void finished(boolean sent) {
    lastProgressNanos = System.nanoTime();
    pendingSends.decrementAndGet();
    (sent ? meters.sent() : meters.sendErrors()).increment();
  }
}
