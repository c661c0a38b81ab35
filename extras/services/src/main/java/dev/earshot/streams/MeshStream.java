package dev.earshot.streams;

import static java.util.Objects.requireNonNull;

import dev.earshot.EarshotException;
import dev.earshot.NodeId;
import dev.earshot.spi.Text;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.concurrent.CompletableFuture;

/**
 * Ordered, reliable bytes both ways between two nodes. Each direction ends by itself.
 *
 * <p>Every method is safe from any thread, and none waits. Futures fail with an {@link
 * EarshotException} that says why. A direction that was cut short always fails, and never ends as
 * if it were complete. {@link #input} and {@link #output} are for code that blocks.
 */
public final class MeshStream implements AutoCloseable {
  private final Connection connection;
  private final InputStream input = new BlockingInput(this);
  private final OutputStream output = new BlockingOutput(this);

  MeshStream(Connection connection) {
    this.connection = connection;
  }

  /** Returns the node at the other end. */
  public NodeId peer() {
    return connection.peer.id;
  }

  /** Returns the name under which it was opened. */
  public String name() {
    return connection.name;
  }

  /**
   * Completes with the next bytes, or with none once the peer has shut its output down and all is
   * read. To give a read up, cancel it or use {@code orTimeout}, which loses nothing.
   *
   * @throws IllegalStateException if the last read has not ended
   */
  public CompletableFuture<byte[]> read() {
    return connection.read();
  }

  /**
   * Sends a copy of the bytes. Completes when they are under way, which waits for a peer that reads
   * slowly. Writes keep the order of the calls, and cannot be taken back. A call while more than 1
   * MiB of earlier writes wait fails the stream with {@code OVERLOADED}.
   */
  public CompletableFuture<Void> write(byte[] bytes) {
    return connection.write(bytes.clone());
  }

  /** Ends this side's bytes, and completes once the peer's node has them all. Reading goes on. */
  public CompletableFuture<Void> shutdownOutput() {
    return connection.shutdownOutput();
  }

  /**
   * Completes when both directions have ended, or fails with the reason for which the stream did.
   */
  public CompletableFuture<Void> whenClosed() {
    return connection.whenClosed();
  }

  /** Returns a view that reads by blocking. Closing it closes the stream. */
  public InputStream input() {
    return input;
  }

  /**
   * Returns a view that writes by blocking, and has no buffer. Closing it shuts the output down,
   * and waits until the peer's node has all.
   */
  public OutputStream output() {
    return output;
  }

  /**
   * Ends both directions at once. The peer's calls fail with the first 256 characters of the text.
   */
  public void abort(String reason) {
    connection.abort(requireNonNull(reason, "reason"));
  }

  /**
   * Shuts the output down and reads no more. What was written is still delivered, for as long as
   * the node runs. The peer's further writes fail.
   */
  @Override
  public void close() {
    connection.close();
  }

  @Override
  public String toString() {
    return "MeshStream[%s with %s]".formatted(Text.quote(name()), Text.quote(peer().value()));
  }
}
