package dev.earshot.streams;

import dev.earshot.EarshotException;
import dev.earshot.EarshotException.Reason;
import dev.earshot.services.support.Futures;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The direction of a stream in which this node writes. For use under the multiplexer's lock. */
final class Outbound {
  private static final int MAX_WAITING_BYTES = 1 << 20;
  private static final int BYTES_PER_WRITE = 64;

  private record Write(ByteBuffer bytes, CompletableFuture<Void> future) {}

  private final Futures futures;
  private final Queue<Write> waiting = new ArrayDeque<>(2);
  private final CompletableFuture<Void> confirmed;
  private long written;
  private long sent;
  private long limit = ReceiveWindow.INITIAL_BYTES;
  private boolean isShutDown;
  private boolean hasSentEnd;
  private boolean isOver;
  private boolean hasRefusedWrite;
  private @Nullable EarshotException failure;

  Outbound(Futures futures) {
    this.futures = futures;
    confirmed = futures.create();
  }

  /** Tells whether the peer takes no more, or the stream has failed. */
  boolean isOver() {
    return isOver;
  }

  long sent() {
    return sent;
  }

  boolean isFull() {
    return written - sent + (long) waiting.size() * BYTES_PER_WRITE > MAX_WAITING_BYTES;
  }

  CompletableFuture<Void> write(byte[] bytes) {
    CompletableFuture<Void> future = futures.create();
    if (failure != null) {
      hasRefusedWrite = true;
      futures.fail(future, failure);
    } else if (isShutDown) {
      futures.fail(
          future, new EarshotException(Reason.CLOSED, "The stream's output is shut down."));
    } else if (bytes.length == 0) {
      futures.complete(future, null);
    } else {
      waiting.add(new Write(ByteBuffer.wrap(bytes), future));
      written += bytes.length;
    }
    return future;
  }

  void shutDown() {
    isShutDown = true;
  }

  /** Returns a future that completes once the peer has said that it has every byte. */
  CompletableFuture<Void> whenConfirmed() {
    if (hasRefusedWrite && failure != null) {
      CompletableFuture<Void> refused = futures.create();
      futures.fail(refused, failure);
      return refused;
    }
    return confirmed.copy();
  }

  /** Returns how many bytes the window lets go now. */
  long sendable() {
    return isOver ? 0 : Math.min(written, limit) - sent;
  }

  boolean isEndDue() {
    return isShutDown && !hasSentEnd && !isOver && sent == written;
  }

  Frame takeEnd(long stream) {
    hasSentEnd = true;
    return Frame.of(Frame.END, stream, sent);
  }

  /** Returns the next so many bytes at most, and completes the writes that they finish. */
  Frame takeData(long stream, int maxBytes) {
    byte[] piece = new byte[(int) Math.min(maxBytes, sendable())];
    for (int filled = 0; filled < piece.length; ) {
      ByteBuffer next = waiting.element().bytes();
      int count = Math.min(next.remaining(), piece.length - filled);
      next.get(piece, filled, count);
      filled += count;
      if (!next.hasRemaining()) {
        futures.complete(waiting.remove().future(), null);
      }
    }
    sent += piece.length;
    return new Frame(Frame.DATA, stream, sent - piece.length, piece);
  }

  void onWindow(long position) {
    limit = Math.max(limit, position);
  }

  /** Learns that the peer takes no more, having got so many bytes. */
  void onStop(long received, EarshotException cause) {
    if (!isOver && received == written) {
      isOver = true;
      failure = isShutDown ? null : cause;
      futures.complete(confirmed, null);
    } else {
      fail(cause);
    }
  }

  void fail(EarshotException cause) {
    if (!isOver) {
      isOver = true;
      failure = cause;
      waiting.forEach(write -> futures.fail(write.future(), cause));
      waiting.clear();
      sent = written;
      futures.fail(confirmed, cause);
    }
  }
}
