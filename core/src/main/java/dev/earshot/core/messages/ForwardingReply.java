package dev.earshot.core.messages;

import dev.earshot.EarshotException.Reason;
import dev.earshot.spi.Reply;

/** A decorator of a reply, whose subclass decides how to complete it. */
abstract class ForwardingReply<T> implements Reply<T> {
  private final Reply<T> next;

  ForwardingReply(Reply<T> next) {
    this.next = next;
  }

  @Override
  public void fail(Reason reason, String message) {
    next.fail(reason, message);
  }

  @Override
  public boolean isDone() {
    return next.isDone();
  }

  @Override
  public void onCancel(Runnable task) {
    next.onCancel(task);
  }
}
