package dev.earshot.services.tcp;

import dev.earshot.services.support.Futures;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Copies between two ends in both directions, each with its own half-close. If one end breaks, the
 * other is aborted, unless all that the first sent has arrived.
 */
public final class Splice {
  private final SelectorLoop loop;
  private final Direction forth;
  private final Direction back;

  private Splice(SelectorLoop loop, Duplex caller, Duplex server) {
    this.loop = loop;
    forth = new Direction(caller, server);
    back = new Direction(server, caller);
  }

  /**
   * Is called on the loop. Completes when the caller has all that the server sent, or never can.
   */
  public static CompletableFuture<Void> join(SelectorLoop loop, Duplex caller, Duplex server) {
    Splice splice = new Splice(loop, caller, server);
    splice.forth.start();
    splice.back.start();
    return splice.back.ended;
  }

  private boolean isOver() {
    return forth.ended.isDone() && back.ended.isDone();
  }

  private final class Direction {
    final CompletableFuture<Void> ended = new CompletableFuture<>();
    private final Duplex from;
    private final Duplex to;
    private boolean isComplete;

    Direction(Duplex from, Duplex to) {
      this.from = from;
      this.to = to;
    }

    void start() {
      then(to.whenClosed(), closed -> {}, this::onWriteFailed);
      copyNext();
    }

    private void copyNext() {
      then(from.read(), this::pass, this::abortBoth);
    }

    private void pass(byte[] bytes) {
      if (bytes.length == 0) {
        if (!ended.isDone()) {
          then(to.shutdownOutput(), done -> end(true), this::onWriteFailed);
        }
      } else if (ended.isDone()) {
        // A program that waits to write might never read what the other direction still has.
        copyNext();
      } else {
        then(
            to.write(bytes),
            done -> copyNext(),
            failure -> {
              onWriteFailed(failure);
              copyNext();
            });
      }
    }

    private void onWriteFailed(Throwable failure) {
      if (to.canBeReadAfterAFailedWrite()) {
        end(false);
      } else {
        abortBoth(failure);
      }
    }

    private void abortBoth(Throwable failure) {
      String reason = "Its connection broke: " + Futures.messageOf(failure);
      from.abort(reason);
      to.abort(reason);
      forth.ended.complete(null);
      back.ended.complete(null);
    }

    private void end(boolean withAll) {
      if (ended.isDone()) {
        return;
      }
      isComplete = withAll;
      ended.complete(null);
      if (isOver()) {
        forth.finish();
        back.finish();
      }
    }

    /** An end that did not get all must not take what it got for all. */
    private void finish() {
      if (isComplete) {
        to.close();
      } else {
        to.abort("Its connection broke.");
      }
    }

    /** Each step is a task of its own, so that a fast connection neither recurses nor hogs. */
    private <T> void then(
        CompletableFuture<T> step, Consumer<T> onDone, Consumer<Throwable> onFailed) {
      var unused =
          step.whenCompleteAsync(
              (value, failure) -> {
                if (isOver()) {
                  return;
                }
                if (failure == null) {
                  onDone.accept(value);
                } else {
                  onFailed.accept(failure);
                }
              },
              loop);
    }
  }
}
