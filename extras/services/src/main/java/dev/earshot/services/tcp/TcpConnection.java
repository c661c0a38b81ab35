package dev.earshot.services.tcp;

import static java.nio.channels.SelectionKey.OP_CONNECT;
import static java.nio.channels.SelectionKey.OP_READ;
import static java.nio.channels.SelectionKey.OP_WRITE;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One TCP connection. Only {@link #connect} may be called off the loop. */
public final class TcpConnection implements Duplex, SelectorLoop.Handler {
  private final SelectorLoop loop;
  private final SocketChannel channel;
  private final SelectionKey key;
  private final InetSocketAddress remote;
  private final CompletableFuture<TcpConnection> connected = new CompletableFuture<>();
  private final CompletableFuture<Void> closed = new CompletableFuture<>();
  private @Nullable CompletableFuture<byte[]> read;
  private @Nullable CompletableFuture<Void> write;
  private @Nullable IOException writeFailure;
  private ByteBuffer unwritten = ByteBuffer.allocate(0);

  TcpConnection(SelectorLoop loop, SocketChannel channel, InetSocketAddress remote)
      throws IOException {
    this.loop = loop;
    this.channel = channel;
    this.remote = remote;
    try {
      channel.configureBlocking(false);
      channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
      // If the process is killed, the other end gets a reset, and not what looks like a clean end.
      channel.setOption(StandardSocketOptions.SO_LINGER, 0);
      key = loop.register(channel, 0, this);
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  /** Connects to the first of the addresses that accepts in time, or fails as the first did. */
  public static CompletableFuture<TcpConnection> connect(
      SelectorLoop loop, List<InetSocketAddress> addresses, Duration timeoutForEach) {
    return CompletableFuture.completedFuture(addresses.iterator())
        .thenComposeAsync(rest -> connectToNext(loop, rest, timeoutForEach), loop);
  }

  public InetSocketAddress remote() {
    return remote;
  }

  @Override
  public CompletableFuture<byte[]> read() {
    CompletableFuture<byte[]> future = new CompletableFuture<>();
    read = future;
    tryRead();
    return future;
  }

  @Override
  public CompletableFuture<Void> write(byte[] bytes) {
    CompletableFuture<Void> future = new CompletableFuture<>();
    write = future;
    unwritten = ByteBuffer.wrap(bytes);
    tryWrite();
    return future;
  }

  @Override
  public CompletableFuture<?> shutdownOutput() {
    try {
      channel.setOption(StandardSocketOptions.SO_LINGER, -1);
      return CompletableFuture.completedFuture(channel.shutdownOutput());
    } catch (IOException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  @Override
  public CompletableFuture<Void> whenClosed() {
    return closed;
  }

  @Override
  public boolean canBeReadAfterAFailedWrite() {
    return false;
  }

  @Override
  public void close() {
    end(-1, new IOException("The connection is closed."));
  }

  @Override
  public void abort(String reason) {
    end(0, new IOException(reason));
  }

  @Override
  public void onReady(SelectionKey unused) {
    int ready = key.readyOps();
    key.interestOpsAnd(~ready);
    if ((ready & OP_CONNECT) != 0) {
      tryConnect();
    }
    if ((ready & OP_READ) != 0) {
      tryRead();
    }
    if ((ready & OP_WRITE) != 0) {
      tryWrite();
    }
  }

  /** Bytes that were written whole still get out. */
  @Override
  public void onLoopClosed() {
    end(channel.socket().isOutputShutdown() ? -1 : 0, new IOException("The node was closed."));
  }

  private static CompletableFuture<TcpConnection> connectToNext(
      SelectorLoop loop, Iterator<InetSocketAddress> rest, Duration timeout) {
    CompletableFuture<TcpConnection> attempt = connectTo(loop, rest.next(), timeout);
    return !rest.hasNext()
        ? attempt
        : attempt.exceptionallyComposeAsync(
            first ->
                connectToNext(loop, rest, timeout)
                    .exceptionallyCompose(later -> CompletableFuture.failedFuture(first)),
            loop);
  }

  private static CompletableFuture<TcpConnection> connectTo(
      SelectorLoop loop, InetSocketAddress address, Duration timeout) {
    try {
      TcpConnection connection = new TcpConnection(loop, SocketChannel.open(), address);
      connection.tryConnect();
      var unused =
          connection
              .connected
              .copy()
              .orTimeout(timeout.toMillis(), MILLISECONDS)
              .whenCompleteAsync((done, failure) -> connection.abortUnlessConnected(), loop);
      return connection.connected;
    } catch (IOException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private void abortUnlessConnected() {
    if (!connected.isDone()) {
      abort("Connection timed out");
    }
  }

  private void tryConnect() {
    try {
      if (channel.isConnectionPending() ? channel.finishConnect() : channel.connect(remote)) {
        connected.complete(this);
      } else {
        key.interestOpsOr(OP_CONNECT);
      }
    } catch (IOException e) {
      end(0, e);
    } catch (IllegalArgumentException e) {
      abort("This JVM does not use that family of addresses");
    }
  }

  private void tryRead() {
    CompletableFuture<byte[]> future = read;
    if (future == null) {
      return;
    }
    try {
      ByteBuffer buffer = loop.scratch();
      int count = channel.read(buffer);
      if (count == 0) {
        key.interestOpsOr(OP_READ);
        return;
      }
      // The system reports a reset once. If a write was told, a read sees only what looks like an
      // end.
      if (count < 0 && writeFailure != null) {
        future.completeExceptionally(writeFailure);
        return;
      }
      byte[] bytes = new byte[buffer.flip().remaining()];
      buffer.get(bytes);
      read = null;
      future.complete(bytes);
    } catch (IOException e) {
      future.completeExceptionally(e);
    }
  }

  private void tryWrite() {
    CompletableFuture<Void> future = write;
    if (future == null) {
      return;
    }
    try {
      channel.write(unwritten);
      if (unwritten.hasRemaining()) {
        key.interestOpsOr(OP_WRITE);
      } else {
        write = null;
        unwritten = ByteBuffer.allocate(0);
        future.complete(null);
      }
    } catch (IOException e) {
      writeFailure = e;
      future.completeExceptionally(e);
    }
  }

  /** A linger of 0 makes the system reset the connection, and -1 lets it send what it holds. */
  private void end(int linger, IOException cause) {
    try (channel) {
      channel.setOption(StandardSocketOptions.SO_LINGER, linger);
    } catch (IOException expected) {
      // It is closed already, or the other end has reset it.
    }
    connected.completeExceptionally(cause);
    if (read != null) {
      read.completeExceptionally(cause);
    }
    if (write != null) {
      write.completeExceptionally(cause);
    }
    closed.complete(null);
  }
}
