package dev.earshot.streams;

import static java.util.Objects.requireNonNull;

import dev.earshot.Earshot;
import dev.earshot.EarshotException;
import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.services.support.PerNode;
import dev.earshot.spi.Limits;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Opens and accepts the streams of one node. It is safe from any thread, and ends with its node.
 *
 * <p>A node has at most 1,000 streams at once, and takes at most 500 from one peer.
 */
public final class Streams {
  private static final PerNode<Multiplexer> MULTIPLEXERS = new PerNode<>(Multiplexer::start);

  private final Multiplexer multiplexer;

  private Streams(Multiplexer multiplexer) {
    this.multiplexer = multiplexer;
  }

  /**
   * Returns the streams of that node. All calls for one node share them.
   *
   * @throws IllegalStateException if the node is closed, or cannot send direct messages
   */
  public static Streams on(Earshot node) {
    return new Streams(MULTIPLEXERS.of(requireNonNull(node, "node")));
  }

  /**
   * Opens a stream to the peer's handler for that name, of 1 to 256 bytes of UTF-8. It fails with
   * an {@link EarshotException} as a direct message does, and with {@code OTHER} if the peer
   * refuses. Cancelling the future aborts the stream.
   */
  public CompletableFuture<MeshStream> open(NodeId peer, String name) {
    try {
      return multiplexer.open(requireNonNull(peer, "peer"), checked(name)).whenAccepted();
    } catch (EarshotException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  /**
   * Does what {@link #open} does, but returns the stream at once. Its first 4 KiB follow the
   * opening without waiting for the peer's answer, which saves a round trip. If it cannot be
   * opened, its calls fail.
   *
   * @throws EarshotException if the node is closed or has too many streams
   */
  public MeshStream openAtOnce(NodeId peer, String name) {
    return multiplexer.open(requireNonNull(peer, "peer"), checked(name)).stream;
  }

  /**
   * Hands each stream that a peer opens under that name to the handler, until the result is closed.
   * Streams that are open by then go on. Calls to the handler run side by side and may block. If
   * one throws, its stream is aborted.
   *
   * @throws IllegalStateException if the name has a handler already
   */
  public Subscription accept(String name, Consumer<MeshStream> handler) {
    return multiplexer.accept(checked(name), requireNonNull(handler, "handler"));
  }

  private static String checked(String name) {
    return Limits.name("stream name", name, Limits.KEY_BYTES);
  }
}
