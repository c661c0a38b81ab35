package dev.earshot.services.tcp;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.nio.channels.SelectionKey;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;

/** A port that listens. It hands each connection over on the loop. */
public final class TcpListener implements SelectorLoop.Handler {
  private static final int BACKLOG = 1_024;
  private static final int MAX_CHANNELS = 4_000;

  /** While the process has no descriptor to spare, the port would be ready without a pause. */
  private static final long PAUSE_MILLIS = 200;

  private final SelectorLoop loop;
  private final ServerSocketChannel channel;
  private final InetSocketAddress address;
  private final Consumer<TcpConnection> handler;

  private TcpListener(
      SelectorLoop loop, ServerSocketChannel channel, Consumer<TcpConnection> handler)
      throws IOException {
    this.loop = loop;
    this.channel = channel;
    this.handler = handler;
    address = (InetSocketAddress) channel.getLocalAddress();
  }

  /** Binds the port, or a free one for 0. Safe from any thread. */
  public static TcpListener open(
      SelectorLoop loop, InetSocketAddress local, Consumer<TcpConnection> handler)
      throws IOException {
    ServerSocketChannel channel =
        local.getAddress() instanceof Inet4Address
            ? ServerSocketChannel.open(StandardProtocolFamily.INET)
            : ServerSocketChannel.open();
    try {
      channel.bind(local, BACKLOG).configureBlocking(false);
      TcpListener listener = new TcpListener(loop, channel, handler);
      loop.execute(listener::register);
      return listener;
    } catch (IOException | RejectedExecutionException e) {
      channel.close();
      throw new IOException(
          "Cannot listen on %s:%d: %s"
              .formatted(local.getHostString(), local.getPort(), e.getMessage()),
          e);
    }
  }

  public InetSocketAddress address() {
    return address;
  }

  /** Takes no more connections. Safe from any thread. */
  public void close() {
    onLoopClosed();
    try {
      // The system frees the port only when the loop next asks its selector.
      loop.execute(() -> {});
    } catch (RejectedExecutionException expected) {
      // The selector is closed, which frees it too.
    }
  }

  @Override
  public void onReady(SelectionKey key) {
    try {
      SocketChannel accepted = channel.accept();
      if (accepted != null) {
        TcpConnection connection = new TcpConnection(loop, accepted, address);
        if (loop.channels() > MAX_CHANNELS) {
          connection.abort("There are too many connections.");
        } else {
          handler.accept(connection);
        }
      }
    } catch (IOException e) {
      if (key.isValid()) {
        key.interestOps(0);
        CompletableFuture.delayedExecutor(PAUSE_MILLIS, MILLISECONDS, loop).execute(this::register);
      }
    }
  }

  @Override
  public void onLoopClosed() {
    try {
      channel.close();
    } catch (IOException expected) {
      // The descriptor is freed all the same.
    }
  }

  private void register() {
    try {
      loop.register(channel, SelectionKey.OP_ACCEPT, this);
    } catch (IOException expected) {
      // It was closed meanwhile.
    }
  }
}
