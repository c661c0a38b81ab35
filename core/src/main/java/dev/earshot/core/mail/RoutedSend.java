package dev.earshot.core.mail;

import dev.earshot.EarshotException.Reason;
import dev.earshot.Subscription;
import dev.earshot.spi.Reply;
import dev.earshot.spi.Timers;
import org.jspecify.annotations.Nullable;

/** One frame of mail in the hands of the route provider. Mail has its own replies and retries. */
final class RoutedSend implements Reply<Void>, Subscription {
  private final Timers timers;
  private final Runnable onEnd;
  private Runnable onCancel = () -> {};
  private boolean done;

  RoutedSend(Timers timers, Runnable onEnd) {
    this.timers = timers;
    this.onEnd = onEnd;
  }

  @Override
  public void complete(@Nullable Void value) {
    if (!done) {
      done = true;
      timers.after(0, onEnd);
    }
  }

  @Override
  public void fail(Reason reason, String message) {
    complete(null);
  }

  @Override
  public boolean isDone() {
    return done;
  }

  @Override
  public void onCancel(Runnable task) {
    onCancel = task;
  }

  @Override
  public void close() {
    if (!done) {
      done = true;
      onCancel.run();
    }
  }
}
