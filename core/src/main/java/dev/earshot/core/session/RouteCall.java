package dev.earshot.core.session;

import dev.earshot.EarshotException.Reason;
import dev.earshot.spi.Reply;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A call to the route provider that the node makes itself, and can cancel. */
public final class RouteCall implements Reply<byte[]> {
  private final Consumer<byte[]> onResult;
  private final BiConsumer<Reason, String> onFailure;
  private Runnable onCancel = () -> {};
  private volatile boolean done;

  /** Takes what runs on the answer, which has no bytes for a receipt, and on failure. */
  public RouteCall(Consumer<byte[]> onResult, BiConsumer<Reason, String> onFailure) {
    this.onResult = onResult;
    this.onFailure = onFailure;
  }

  /** Returns this call as one that waits for a receipt. */
  public Reply<Void> forReceipt() {
    return new Reply<>() {
      @Override
      public void complete(@Nullable Void nothing) {
        RouteCall.this.complete(null);
      }

      @Override
      public void fail(Reason reason, String message) {
        RouteCall.this.fail(reason, message);
      }

      @Override
      public boolean isDone() {
        return done;
      }

      @Override
      public void onCancel(Runnable task) {
        onCancel = task;
      }
    };
  }

  @Override
  public void complete(byte @Nullable [] value) {
    if (finish()) {
      onResult.accept(value == null ? new byte[0] : value);
    }
  }

  @Override
  public void fail(Reason reason, String message) {
    if (finish()) {
      onFailure.accept(reason, message);
    }
  }

  @Override
  public boolean isDone() {
    return done;
  }

  @Override
  public void onCancel(Runnable task) {
    onCancel = task;
  }

  public void cancel() {
    if (finish()) {
      onCancel.run();
    }
  }

  private boolean finish() {
    boolean first = !done;
    done = true;
    return first;
  }
}
