package dev.earshot.udp.socket;

import java.util.concurrent.CompletableFuture;

/**
 * One node's use of a thread that serves sockets. With {@link Channel}, it is all that the
 * transport asks of Vert.x or of the JDK. The futures of both complete on the loop.
 */
public interface EventLoop {
  /** Has the loop run the task, from any thread. Returns false if the loop has ended. */
  boolean execute(Runnable task);

  /** Has the loop run the task later, unless it has ended by then. For the loop only. */
  void schedule(long delayNanos, Runnable task);

  /** Returns the clock of {@link #schedule}. */
  default long nanos() {
    return System.nanoTime();
  }

  /** Tells whether the calling thread may wait for the loop, which an app's event loop may not. */
  default boolean mayWait() {
    return true;
  }

  /** Binds a socket. For the loop only. */
  CompletableFuture<Channel> open(Channel.Options options, Channel.Listener listener);

  /** Ends the thread if it is Earshot's own, and this was the last node on it. */
  void release();
}
