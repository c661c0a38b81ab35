package dev.earshot.services.tcp;

import dev.earshot.streams.MeshStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;

/**
 * A stream that carries one TCP connection. The side that accepts it sends a byte once it has
 * reached its port, so that the caller can still try another instance with nothing lost.
 */
public final class Tunnel implements Duplex {
  private static final byte CONNECTED = 0;

  private final MeshStream stream;
  private byte[] unread;

  private Tunnel(MeshStream stream, byte[] unread) {
    this.stream = stream;
    this.unread = unread;
  }

  /** Tells the caller that its connection stands. */
  public static Tunnel confirm(MeshStream stream) {
    var unused = stream.write(new byte[] {CONNECTED}); // A failure shows in the next call too.
    return new Tunnel(stream, new byte[0]);
  }

  /** Waits for the other side to confirm. */
  public static CompletableFuture<Duplex> awaitConfirmation(MeshStream stream) {
    return stream
        .read()
        .thenCompose(
            first -> {
              if (first.length == 0 || first[0] != CONNECTED) {
                stream.abort("It is no tunnel.");
                return CompletableFuture.failedFuture(
                    new IOException("It answered as no tunnel does."));
              }
              return CompletableFuture.completedFuture(
                  new Tunnel(stream, Arrays.copyOfRange(first, 1, first.length)));
            });
  }

  @Override
  public CompletableFuture<byte[]> read() {
    if (unread.length == 0) {
      return stream.read();
    }
    byte[] first = unread;
    unread = new byte[0];
    return CompletableFuture.completedFuture(first);
  }

  @Override
  public CompletableFuture<?> write(byte[] bytes) {
    return stream.write(bytes);
  }

  @Override
  public CompletableFuture<?> shutdownOutput() {
    return stream.shutdownOutput();
  }

  @Override
  public CompletableFuture<?> whenClosed() {
    return stream.whenClosed();
  }

  @Override
  public boolean canBeReadAfterAFailedWrite() {
    return true;
  }

  @Override
  public void close() {
    stream.close();
  }

  @Override
  public void abort(String reason) {
    stream.abort(reason);
  }
}
