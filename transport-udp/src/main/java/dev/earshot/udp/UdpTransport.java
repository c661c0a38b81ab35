package dev.earshot.udp;

import dev.earshot.Diagnostics.InterfaceState;
import dev.earshot.spi.Context;
import dev.earshot.spi.InterfaceSurvey;
import dev.earshot.spi.Transport;
import dev.earshot.udp.config.UdpSettings;
import dev.earshot.udp.socket.Endpoint;
import dev.earshot.udp.socket.EventLoop;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Hands the node's datagrams to its {@link SocketManager} on the event loop. */
final class UdpTransport implements Transport, InterfaceSurvey {
  private static final Duration OPEN_TIMEOUT = Duration.ofSeconds(10);
  private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(1);

  private record Running(EventLoop loop, SocketManager sockets) {}

  private final Context context;
  private final UdpSettings settings;
  private final AtomicReference<@Nullable Running> running = new AtomicReference<>();

  UdpTransport(Context context) {
    this.context = context;
    this.settings = UdpSettings.of(context);
  }

  @Override
  public void open(Receiver receiver) {
    checkPort();
    EventLoop loop = EventLoop.acquire(context.given(Vertx.class).orElse(null));
    SocketManager sockets = new SocketManager(context, settings, loop, receiver);
    running.set(new Running(loop, sockets));
    try {
      if (!loop.run(sockets::open, OPEN_TIMEOUT)) {
        throw new IllegalStateException("The Vertx that was given to the builder is closed.");
      }
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  @Override
  public boolean broadcast(ByteBuffer datagram) {
    Running now = running.get();
    return now == null || now.sockets().broadcast(copy(datagram));
  }

  @Override
  public boolean unicast(Object address, ByteBuffer datagram) {
    Endpoint to = (Endpoint) address;
    if (!to.socket.hasRoomForUnicast()) {
      return false;
    }
    Running now = running.get();
    if (now != null) {
      now.sockets().unicast(to, copy(datagram));
    }
    return true;
  }

  @Override
  public List<InterfaceState> interfaces() {
    Running now = running.get();
    return now == null ? List.of() : now.sockets().report().interfaces();
  }

  @Override
  public void close() {
    Running was = running.getAndSet(null);
    if (was != null) {
      try {
        was.loop().run(was.sockets()::close, CLOSE_TIMEOUT);
      } finally {
        was.loop().release();
      }
    }
  }

  /**
   * Fails if the port is taken or forbidden. The real sockets cannot tell: there may be no
   * interface yet, and a caller on the event loop cannot wait for them.
   */
  private void checkPort() {
    try (DatagramChannel trial = DatagramChannel.open(StandardProtocolFamily.INET)) {
      trial.setOption(StandardSocketOptions.SO_REUSEADDR, true);
      trial.bind(new InetSocketAddress(settings.port()));
    } catch (IOException e) {
      throw new IllegalStateException(
          "Cannot bind UDP port %d: %s. Free it, or set udp.port to another on every node."
              .formatted(settings.port(), e.getMessage()),
          e);
    }
  }

  private static Buffer copy(ByteBuffer datagram) {
    byte[] bytes = new byte[datagram.remaining()];
    datagram.get(datagram.position(), bytes);
    return Buffer.buffer(bytes);
  }
}
