package dev.earshot.streams;

import dev.earshot.EarshotException;
import dev.earshot.EarshotException.Reason;
import dev.earshot.services.support.Futures;
import dev.earshot.spi.Text;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One end of a stream. Each end says STOP once it has all of the other's bytes or wants no more,
 * and is forgotten when it has both said and heard that. The multiplexer is the lock of all state.
 */
final class Connection {
  private static final int MAX_REASON_CHARS = 256;

  final Peer peer;
  final long id;
  final String name;
  final Outbound outbound;
  final MeshStream stream;

  /** The lane that has its bytes in flight or waits to send them. */
  @Nullable Lane lane;

  int messagesInFlight;
  boolean awaitsAcceptance;

  private final Multiplexer multiplexer;
  private final Futures futures;
  private final Inbound inbound;
  private final CompletableFuture<Void> closed;
  private final CompletableFuture<MeshStream> accepted;
  private boolean hasSaidStop;
  private boolean isForgotten;

  Connection(Multiplexer multiplexer, Peer peer, long id, String name) {
    this.multiplexer = multiplexer;
    this.peer = peer;
    this.id = id;
    this.name = name;
    futures = multiplexer.futures;
    inbound = new Inbound(futures, multiplexer.windows, limit -> say(Frame.WINDOW, limit));
    outbound = new Outbound(futures);
    closed = futures.create();
    accepted = futures.create();
    stream = new MeshStream(this);
  }

  long remoteId() {
    return Frame.otherEnd(id);
  }

  void open() {
    awaitsAcceptance = true;
    peer.sendShort(this, Frame.of(Frame.OPEN, remoteId(), name));
  }

  /** Returns the future of the opening. One who gives that up aborts the stream. */
  CompletableFuture<MeshStream> whenAccepted() {
    var unused =
        accepted.whenComplete(
            (opened, failure) -> {
              if (failure != null) {
                abort("It was given up before it had opened.");
              }
            });
    return accepted;
  }

  CompletableFuture<byte[]> read() {
    synchronized (multiplexer) {
      return inbound.read();
    }
  }

  CompletableFuture<Void> write(byte[] bytes) {
    synchronized (multiplexer) {
      if (outbound.isFull()) {
        String reason = "More than 1 MiB of writes waited. Let a write complete before the next.";
        fail(new EarshotException(Reason.OVERLOADED, reason));
        peer.reset(remoteId(), reason);
      }
      CompletableFuture<Void> future = outbound.write(bytes);
      peer.schedule(this);
      return future;
    }
  }

  CompletableFuture<Void> shutdownOutput() {
    synchronized (multiplexer) {
      outbound.shutDown();
      peer.schedule(this);
      return outbound.whenConfirmed();
    }
  }

  CompletableFuture<Void> whenClosed() {
    return closed.copy();
  }

  void close() {
    synchronized (multiplexer) {
      outbound.shutDown();
      peer.schedule(this);
      inbound.discard(new EarshotException(Reason.CLOSED, "The stream is closed."));
      settle();
    }
  }

  void abort(String reason) {
    synchronized (multiplexer) {
      String text = reason.substring(0, Math.min(reason.length(), MAX_REASON_CHARS));
      if (!isForgotten) {
        peer.reset(remoteId(), text);
      }
      var cause =
          new EarshotException(Reason.CLOSED, "The stream was aborted: " + Text.escape(text));
      inbound.discard(cause);
      fail(cause);
    }
  }

  void onFrame(Frame frame) {
    if (frame.type() == Frame.RESET) {
      String what = awaitsAcceptance ? " refused the stream: " : " aborted the stream: ";
      String reason = Text.escape(frame.text(4 * MAX_REASON_CHARS));
      fail(new EarshotException(Reason.OTHER, peer.quotedId() + what + reason));
      return;
    }
    // The first bytes may overtake the acceptance on another lane.
    if (awaitsAcceptance) {
      awaitsAcceptance = false;
      futures.complete(accepted, stream);
      peer.schedule(this);
    }
    if (take(frame)) {
      settle();
    } else {
      peer.reset(remoteId(), "It broke the protocol of streams.");
      fail(new EarshotException(Reason.OTHER, peer.quotedId() + " broke the protocol of streams."));
    }
  }

  /** Learns that one of its frames has not arrived, or may not have. */
  void onSendFailed(Frame frame, Throwable failure) {
    Reason reason =
        Futures.causeOf(failure) instanceof EarshotException e ? e.reason() : Reason.OTHER;
    String what = frame.type() == Frame.OPEN ? "Cannot open the stream " : "Lost the stream ";
    // A peer that waits for the last STOP has to be told too.
    if (frame.type() != Frame.OPEN && (!isForgotten || frame.type() == Frame.STOP)) {
      peer.reset(remoteId(), "Its bytes could not be delivered for too long.");
    }
    fail(new EarshotException(reason, what + Text.quote(name) + ". " + Futures.messageOf(failure)));
  }

  void say(int type, long position) {
    peer.sendShort(this, Frame.of(type, remoteId(), position));
  }

  /** Fails each direction that is not complete. */
  void fail(EarshotException cause) {
    if (isForgotten) {
      return;
    }
    inbound.fail(cause);
    outbound.fail(cause);
    if (awaitsAcceptance) {
      futures.fail(accepted, cause);
    }
    futures.fail(closed, cause);
    forget();
  }

  /** Returns false for a frame that no sound peer sends. Unknown types are skipped. */
  private boolean take(Frame frame) {
    switch (frame.type()) {
      case Frame.DATA -> {
        return inbound.isOver() || inbound.onData(frame.position(), frame.body());
      }
      case Frame.END -> {
        return inbound.isOver() || inbound.onEnd(frame.position());
      }
      case Frame.WINDOW -> {
        outbound.onWindow(frame.position());
        peer.schedule(this);
      }
      case Frame.STOP ->
          outbound.onStop(
              frame.position(),
              new EarshotException(Reason.OTHER, peer.quotedId() + " has closed the stream."));
      default -> {}
    }
    return true;
  }

  private void settle() {
    if (isForgotten) {
      return;
    }
    if (inbound.isOver() && !hasSaidStop) {
      hasSaidStop = true;
      say(Frame.STOP, inbound.received());
    }
    if (hasSaidStop && outbound.isOver()) {
      futures.complete(closed, null);
      forget();
    }
  }

  private void forget() {
    isForgotten = true;
    inbound.release();
    multiplexer.forget(this);
  }
}
