package dev.earshot.udp.jdk;

import dev.earshot.udp.socket.Channel;
import dev.earshot.udp.socket.EventLoop;
import dev.earshot.udp.socket.Futures;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One node's share of the selector thread, which ends with the last node. */
public final class JdkLoop implements EventLoop {
  private static @Nullable SelectorThread shared;
  private static int sharedUsers;

  private final SelectorThread thread;
  private final ByteBuffer readBuffer = ByteBuffer.allocateDirect(Channel.READ_BYTES);

  private JdkLoop(SelectorThread thread) {
    this.thread = thread;
  }

  public static synchronized EventLoop acquire() {
    if (shared == null) {
      try {
        shared = new SelectorThread();
      } catch (IOException e) {
        throw new IllegalStateException("UDP cannot open a selector: " + e.getMessage(), e);
      }
    }
    sharedUsers++;
    return new JdkLoop(shared);
  }

  @Override
  public boolean execute(Runnable task) {
    return thread.execute(task);
  }

  @Override
  public void schedule(long delayNanos, Runnable task) {
    thread.schedule(delayNanos, task);
  }

  @Override
  public CompletableFuture<Channel> open(Channel.Options options, Channel.Listener listener) {
    return Futures.of(() -> JdkChannel.open(thread.selector, readBuffer, options, listener));
  }

  @Override
  public void release() {
    unshare();
  }

  private static synchronized void unshare() {
    if (--sharedUsers == 0 && shared != null) {
      shared.stop();
      shared = null;
    }
  }
}
