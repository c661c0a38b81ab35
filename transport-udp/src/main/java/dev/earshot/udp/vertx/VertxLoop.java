package dev.earshot.udp.vertx;

import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.earshot.udp.socket.Channel;
import dev.earshot.udp.socket.EventLoop;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.core.internal.ContextInternal;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** One node's context on an event loop: of the app's Vert.x, or of one that nodes share. */
public final class VertxLoop implements EventLoop {
  private static @Nullable Vertx shared;
  private static int sharedUsers;

  private final ContextInternal context;
  private final boolean ownedByApp;

  private VertxLoop(Vertx vertx, boolean ownedByApp) {
    this.context = (ContextInternal) vertx.getOrCreateContext();
    this.ownedByApp = ownedByApp;
    if (!execute(() -> {})) {
      throw new IllegalStateException("The Vertx that was given to the builder is closed.");
    }
    VertxChannel.tryOut(context);
  }

  /**
   * Takes the context of the calling thread, which therefore must not be one of Vert.x.
   *
   * @throws LinkageError if Vert.x or Netty lacks something that the sockets need
   */
  public static EventLoop acquire(dev.earshot.spi.Context node) {
    Vertx ofApp = node.given(Vertx.class).orElse(null);
    return ofApp == null ? onShared() : new VertxLoop(ofApp, true);
  }

  @Override
  public boolean execute(Runnable task) {
    try {
      context.runOnContext(unused -> task.run());
      return true;
    } catch (RejectedExecutionException e) {
      return false;
    }
  }

  @Override
  public void schedule(long delayNanos, Runnable task) {
    try {
      var unused = context.nettyEventLoop().schedule(() -> execute(task), delayNanos, NANOSECONDS);
    } catch (RejectedExecutionException e) {
      // The app has closed its Vert.x, and the sockets with it.
    }
  }

  @Override
  public boolean mayWait() {
    return !ownedByApp || !Context.isOnEventLoopThread();
  }

  @Override
  public CompletableFuture<Channel> open(Channel.Options options, Channel.Listener listener) {
    return VertxChannel.open(context, options, listener);
  }

  @Override
  public void release() {
    if (!ownedByApp) {
      unshare();
    }
  }

  private static VertxLoop onShared() {
    Vertx vertx = share();
    try {
      return new VertxLoop(vertx, false);
    } catch (RuntimeException | Error e) {
      unshare();
      throw e;
    }
  }

  private static synchronized Vertx share() {
    if (shared == null) {
      shared =
          Vertx.vertx(
              new VertxOptions()
                  .setEventLoopPoolSize(1)
                  .setWorkerPoolSize(1)
                  .setInternalBlockingPoolSize(1)
                  .setUseDaemonThread(true)
                  // A paused process or a slow start is no fault to log.
                  .setBlockedThreadCheckInterval(HOURS.toMillis(1))
                  .setFileSystemOptions(
                      new FileSystemOptions()
                          .setFileCachingEnabled(false)
                          .setClassPathResolvingEnabled(false)));
    }
    sharedUsers++;
    return shared;
  }

  private static synchronized void unshare() {
    if (--sharedUsers == 0 && shared != null) {
      shared.close();
      shared = null;
    }
  }
}
