package dev.earshot.streams;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/** A stream's bytes as an {@link InputStream}. */
final class BlockingInput extends InputStream {
  private final MeshStream stream;
  private volatile ByteBuffer rest = ByteBuffer.allocate(0);

  BlockingInput(MeshStream stream) {
    this.stream = stream;
  }

  @Override
  public synchronized int read() throws IOException {
    return fill() ? rest.get() & 0xff : -1;
  }

  @Override
  public synchronized int read(byte[] into, int offset, int length) throws IOException {
    Objects.checkFromIndexSize(offset, length, into.length);
    if (length > 0 && !fill()) {
      return -1;
    }
    int count = Math.min(length, rest.remaining());
    rest.get(into, offset, count);
    return count;
  }

  @Override
  public int available() {
    return rest.remaining();
  }

  @Override
  public void close() {
    stream.close();
  }

  private boolean fill() throws IOException {
    if (!rest.hasRemaining()) {
      CompletableFuture<byte[]> next = stream.read();
      try {
        rest = ByteBuffer.wrap(Blocking.await(next));
      } catch (IOException | RuntimeException e) {
        // After an interrupt the bytes stay in the stream, unless they have come meanwhile.
        if (next.cancel(false) || next.isCompletedExceptionally()) {
          throw e;
        }
        rest = ByteBuffer.wrap(next.join());
      }
    }
    return rest.hasRemaining();
  }
}
