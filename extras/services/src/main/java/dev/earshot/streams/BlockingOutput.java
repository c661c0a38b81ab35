package dev.earshot.streams;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Objects;

/** A stream's bytes as an {@link OutputStream}. */
final class BlockingOutput extends OutputStream {
  private final MeshStream stream;

  BlockingOutput(MeshStream stream) {
    this.stream = stream;
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public synchronized void write(byte[] bytes, int offset, int length) throws IOException {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    Blocking.await(stream.write(Arrays.copyOfRange(bytes, offset, offset + length)));
  }

  @Override
  public void close() throws IOException {
    Blocking.await(stream.shutdownOutput());
  }
}
