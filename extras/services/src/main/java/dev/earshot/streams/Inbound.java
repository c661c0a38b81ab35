package dev.earshot.streams;

import dev.earshot.EarshotException;
import dev.earshot.services.support.Futures;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** The direction of a stream in which this node reads. For use under the multiplexer's lock. */
final class Inbound {
  private static final long UNKNOWN = -1;

  private final Futures futures;
  private final ReceiveWindow window;
  private final LongConsumer onWindow;
  private final ReceiveBuffer buffer = new ReceiveBuffer();
  private long length = UNKNOWN;
  private @Nullable EarshotException failure;
  private @Nullable CompletableFuture<byte[]> read;

  /** What the last read was given. The next gets it again if that one was cancelled first. */
  private byte @Nullable [] given;

  Inbound(Futures futures, ReceiveWindow.Budget budget, LongConsumer onWindow) {
    this.futures = futures;
    this.onWindow = onWindow;
    window = new ReceiveWindow(budget);
  }

  long received() {
    return buffer.received();
  }

  /** Tells whether no more bytes are taken, since all have arrived or none is wanted. */
  boolean isOver() {
    return failure != null || buffer.received() == length;
  }

  CompletableFuture<byte[]> read() {
    if (read != null && !read.isDone()) {
      throw new IllegalStateException("The last read of this stream has not ended.");
    }
    byte[] again = read != null && read.isCompletedExceptionally() ? given : null;
    CompletableFuture<byte[]> next = futures.create();
    read = next;
    given = again;
    if (again != null) {
      futures.complete(next, again);
    }
    serve();
    return next;
  }

  /** Returns false if the peer has broken the protocol. */
  boolean onData(long position, byte[] bytes) {
    long limit = length == UNKNOWN ? window.limit() : length;
    if (bytes.length == 0 || position > limit - bytes.length || !buffer.add(position, bytes)) {
      return false;
    }
    serve();
    return true;
  }

  /** Returns false if the peer has broken the protocol. */
  boolean onEnd(long position) {
    if (length != UNKNOWN || position < buffer.highest() || position > window.limit()) {
      return false;
    }
    length = position;
    serve();
    return true;
  }

  /** Fails reads once they have had what arrived, unless that is all. */
  void fail(EarshotException cause) {
    if (!isOver()) {
      failure = cause;
      serve();
    }
  }

  /** Drops what is unread, and fails reads from now on. */
  void discard(EarshotException cause) {
    if (failure == null) {
      failure = cause;
    }
    buffer.clear();
    serve();
  }

  void release() {
    window.release();
  }

  private void serve() {
    if (read == null || read.isDone() || given != null) {
      return;
    }
    if (!buffer.isEmpty()) {
      byte[] bytes = buffer.take();
      given = bytes;
      futures.complete(read, bytes);
      if (length == UNKNOWN && failure == null && window.onRead(bytes.length, buffer.isEmpty())) {
        onWindow.accept(window.limit());
      }
    } else if (failure != null) {
      futures.fail(read, failure);
    } else if (isOver()) {
      given = new byte[0];
      futures.complete(read, given);
    }
  }
}
