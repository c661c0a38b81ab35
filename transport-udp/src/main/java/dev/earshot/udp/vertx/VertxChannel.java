package dev.earshot.udp.vertx;

import dev.earshot.udp.socket.Channel;
import dev.earshot.udp.socket.Futures;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramChannel;
import io.netty.channel.socket.DatagramChannelConfig;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.SocketProtocolFamily;
import io.vertx.core.internal.ContextInternal;
import java.lang.reflect.InvocationTargetException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.util.concurrent.CompletableFuture;

/**
 * Drives the Netty channel that Vert.x's {@code DatagramSocket} would wrap. That class reads each
 * datagram into a buffer as large as the system's receive queue, which under a small heap is
 * allocated and zeroed every time. It also reads one datagram a turn, and resolves every address.
 */
final class VertxChannel implements Channel {
  private final DatagramChannel channel;
  private final ChannelFutureListener onSent;

  private VertxChannel(DatagramChannel channel, Listener listener) {
    this.channel = channel;
    onSent = sent -> listener.onSent(sent.isSuccess());
    channel.pipeline().addLast(new Reader(listener));
  }

  private static final class Reader extends SimpleChannelInboundHandler<DatagramPacket> {
    private final Listener listener;

    Reader(Listener listener) {
      super(DatagramPacket.class);
      this.listener = listener;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext unused, DatagramPacket packet) {
      listener.onDatagram(packet.sender(), ByteBufUtil.getBytes(packet.content()));
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext unused, Throwable error) {
      listener.onReadError();
    }
  }

  /** Makes a channel and drops it, so that what is missing shows while there is still a choice. */
  static void tryOut(ContextInternal context) {
    DatagramChannel channel = create(context, false);
    try {
      configure(channel.config(), new Options(new InetSocketAddress(0), null, 0));
    } finally {
      channel.unsafe().closeForcibly();
    }
  }

  static CompletableFuture<Channel> open(
      ContextInternal context, Options options, Listener listener) {
    return Futures.of(() -> create(context, options.isV6()))
        .thenCompose(
            channel ->
                when(context.nettyEventLoop().register(channel))
                    .thenRun(() -> configure(channel.config(), options))
                    .thenCompose(configured -> when(channel.bind(options.local())))
                    .<Channel>thenApply(bound -> new VertxChannel(channel, listener))
                    .whenComplete(
                        (opened, failure) -> {
                          if (failure != null && channel.isRegistered()) {
                            var unused = channel.close();
                          }
                        }));
  }

  @SuppressWarnings("deprecation") // Vert.x takes no other kind of family.
  private static DatagramChannel create(ContextInternal context, boolean v6) {
    DatagramChannel channel =
        context
            .owner()
            .transport()
            .datagramChannel(
                v6
                    ? io.netty.channel.socket.InternetProtocolFamily.IPv6
                    : io.netty.channel.socket.InternetProtocolFamily.IPv4);
    if (!channel.getClass().getSimpleName().equals("IoUringDatagramChannel")) {
      return channel;
    }
    // On io_uring Vert.x ignores the family, and its IPv6 socket cannot join an IPv4 group.
    channel.unsafe().closeForcibly();
    try {
      return channel
          .getClass()
          .getConstructor(SocketProtocolFamily.class)
          .newInstance(v6 ? SocketProtocolFamily.INET6 : SocketProtocolFamily.INET);
    } catch (InvocationTargetException e) {
      throw new IllegalStateException(String.valueOf(e.getCause()), e);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("No io_uring socket of one family: " + e, e);
    }
  }

  private static void configure(DatagramChannelConfig config, Options options) {
    config.setReuseAddress(options.sharesPort());
    config.setReceiveBufferSize(RECEIVE_BUFFER_BYTES);
    config.setRecvByteBufAllocator(
        new FixedRecvByteBufAllocator(READ_BYTES).maxMessagesPerRead(READS_PER_TURN));
    if (options.sendBufferBytes() > 0) {
      config.setSendBufferSize(options.sendBufferBytes());
    }
    if (options.multicastInterface() != null) {
      config.setNetworkInterface(options.multicastInterface());
    }
  }

  @Override
  public int port() {
    return channel.localAddress().getPort();
  }

  @Override
  public boolean isOpen() {
    return channel.isOpen();
  }

  @Override
  public CompletableFuture<?> join(InetAddress group, NetworkInterface nic) {
    return when(channel.joinGroup(group, nic, null));
  }

  @Override
  public CompletableFuture<?> leave(InetAddress group, NetworkInterface nic) {
    return when(channel.leaveGroup(group, nic, null));
  }

  @Override
  public void send(byte[] datagram, InetSocketAddress to) {
    DatagramPacket packet = new DatagramPacket(Unpooled.wrappedBuffer(datagram), to);
    var unused = channel.writeAndFlush(packet, channel.newPromise().addListener(onSent));
  }

  @Override
  public CompletableFuture<?> close() {
    return when(channel.close());
  }

  private static CompletableFuture<Boolean> when(ChannelFuture step) {
    CompletableFuture<Boolean> done = new CompletableFuture<>();
    var unused =
        step.addListener(
            ended -> {
              if (ended.isSuccess()) {
                done.complete(true);
              } else {
                done.completeExceptionally(ended.cause());
              }
            });
    return done;
  }
}
