package dev.earshot.udp;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.Diagnostics.InterfaceState;
import dev.earshot.spi.Context;
import dev.earshot.spi.InterfaceSurvey;
import dev.earshot.spi.Transport;
import dev.earshot.udp.config.InterfaceScan;
import dev.earshot.udp.config.UdpSettings;
import dev.earshot.udp.socket.Endpoint;
import dev.earshot.udp.socket.EventLoop;
import dev.earshot.udp.socket.Futures;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Hands the node's datagrams to its {@link SocketManager} on the event loop. */
final class UdpTransport implements Transport, InterfaceSurvey {
  private static final Duration OPEN_TIMEOUT = Duration.ofSeconds(10);
  private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(1);

  private record Running(EventLoop loop, SocketManager sockets, Consumer<InterfaceScan> onScan) {}

  private final Context context;
  private final UdpSettings settings;
  private final AtomicReference<@Nullable Running> running = new AtomicReference<>();

  /** The loop, until {@link #open} or {@link #close} takes it. */
  private final AtomicReference<@Nullable CompletableFuture<LoopChoice>> starting;

  private volatile Map<String, String> choices = Map.of();

  UdpTransport(Context context) {
    this.context = context;
    this.settings = UdpSettings.of(context);
    starting = new AtomicReference<>(LoopChoice.start(context));
  }

  @Override
  public void open(Receiver receiver) {
    checkPort();
    LoopChoice choice = takeLoop();
    choices = choice.shown();
    EventLoop loop = choice.loop();
    SocketManager sockets;
    try {
      sockets = new SocketManager(context, settings, loop, receiver);
    } catch (RuntimeException | Error e) {
      loop.release();
      throw e;
    }
    Consumer<InterfaceScan> onScan = scan -> loop.execute(() -> sockets.onScan(scan));
    running.set(new Running(loop, sockets, onScan));
    try {
      InterfaceScanner.SHARED.add(onScan);
      await(loop, sockets.whenOpened(), OPEN_TIMEOUT);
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
  public boolean broadcastTo(Object address, ByteBuffer datagram) {
    Running now = running.get();
    return now == null || now.sockets().broadcastTo((Endpoint) address, copy(datagram));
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
  public Map<String, String> choices() {
    return choices;
  }

  @Override
  public void close() {
    CompletableFuture<LoopChoice> unopened = starting.getAndSet(null);
    if (unopened != null) {
      Futures.ended(unopened.thenAccept(choice -> choice.loop().release())).join();
    }
    Running was = running.getAndSet(null);
    if (was == null) {
      return;
    }
    InterfaceScanner.SHARED.remove(was.onScan());
    try {
      CompletableFuture<Boolean> turn = new CompletableFuture<>();
      CompletableFuture<?> closed = turn.thenCompose(unused -> was.sockets().close());
      if (was.loop().execute(() -> turn.complete(true))) {
        await(was.loop(), closed, CLOSE_TIMEOUT);
      }
    } finally {
      was.loop().release();
    }
  }

  private LoopChoice takeLoop() {
    CompletableFuture<LoopChoice> choice = starting.getAndSet(null);
    if (choice == null) {
      throw new IllegalStateException("The transport was opened or closed before.");
    }
    try {
      return choice.join();
    } catch (CompletionException e) {
      Throwable cause = Futures.cause(e);
      if (cause instanceof LinkageError error) {
        throw error;
      }
      throw new IllegalStateException(cause.getMessage(), cause);
    }
  }

  /** Waits at most that long, and not at all on a thread that may be the loop itself. */
  private static void await(EventLoop loop, CompletableFuture<?> done, Duration timeout) {
    if (!loop.mayWait()) {
      return;
    }
    try {
      done.get(timeout.toMillis(), MILLISECONDS);
    } catch (ExecutionException e) {
      throw new IllegalStateException("UDP failed: " + e.getCause(), e);
    } catch (InterruptedException e) {
      // The goodbye of a node that is closed on an interrupt must still get out.
      await(loop, done, timeout);
      Thread.currentThread().interrupt();
    } catch (TimeoutException e) {
      // The loop is busy, and will come to the task by itself.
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

  private static byte[] copy(ByteBuffer datagram) {
    byte[] bytes = new byte[datagram.remaining()];
    datagram.get(datagram.position(), bytes);
    return bytes;
  }
}
