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
  private final CompletableFuture<byte[]> first;
  private boolean hasReadFirst;

  private Tunnel(MeshStream stream, CompletableFuture<byte[]> first) {
    this.stream = stream;
    this.first = first;
  }

  /** Returns the accepting end, and tells the caller that its connection stands. */
  public static Tunnel confirm(MeshStream stream) {
    var unused = stream.write(new byte[] {CONNECTED}); // A failure shows in the next call too.
    return new Tunnel(stream, CompletableFuture.completedFuture(new byte[0]));
  }

  /** Returns the calling end. It can be used before it is confirmed. */
  public static Tunnel call(MeshStream stream) {
    return new Tunnel(
        stream,
        stream
            .read()
            .thenCompose(
                bytes -> {
                  if (bytes.length == 0 || bytes[0] != CONNECTED) {
                    stream.abort("It is no tunnel.");
                    return CompletableFuture.failedFuture(
                        new IOException("It answered as no tunnel does."));
                  }
                  return CompletableFuture.completedFuture(
                      Arrays.copyOfRange(bytes, 1, bytes.length));
                }));
  }

  public CompletableFuture<Duplex> whenConfirmed() {
    return first.thenApply(unused -> this);
  }

  @Override
  public CompletableFuture<byte[]> read() {
    if (hasReadFirst) {
      return stream.read();
    }
    hasReadFirst = true;
    return first.thenCompose(
        bytes -> bytes.length == 0 ? stream.read() : CompletableFuture.completedFuture(bytes));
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
