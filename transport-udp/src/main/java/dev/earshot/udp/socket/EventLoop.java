package dev.earshot.udp.socket;

import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One node's context on an event loop: of the app's Vert.x, or of one that nodes share. */
public final class EventLoop {
  private static @Nullable Vertx shared;
  private static int sharedUsers;

  private final Context context;
  private final boolean ownedByApp;

  private EventLoop(Vertx vertx, boolean ownedByApp) {
    this.context = vertx.getOrCreateContext();
    this.ownedByApp = ownedByApp;
  }

  /**
   * Creates the context on a new thread, because the caller may be in a verticle, whose sockets
   * close when it is undeployed.
   */
  public static EventLoop acquire(@Nullable Vertx appVertx) {
    return CompletableFuture.supplyAsync(
            () -> appVertx == null ? new EventLoop(share(), false) : new EventLoop(appVertx, true),
            task -> daemon(task, "earshot-udp-start").start())
        .join();
  }

  public static Thread daemon(Runnable task, String name) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
  }

  public Vertx vertx() {
    return context.owner();
  }

  /** Has the loop run the task. Returns false if its Vert.x is closed. */
  public boolean execute(Runnable task) {
    try {
      context.runOnContext(unused -> task.run());
      return true;
    } catch (RejectedExecutionException e) {
      return false;
    }
  }

  /**
   * Runs the task on the loop and waits for its result, at most that long. A caller that may be the
   * loop itself does not wait.
   *
   * @return false if the app has closed its Vert.x
   * @throws IllegalStateException if the task fails in that time
   */
  public boolean run(Supplier<Future<?>> task, Duration timeout) {
    CompletableFuture<Boolean> done = new CompletableFuture<>();
    Runnable start =
        () ->
            Future.succeededFuture()
                .compose(started -> task.get())
                .onSuccess(result -> done.complete(true))
                .onFailure(done::completeExceptionally);
    if (!execute(start)) {
      return false;
    }
    if (!ownedByApp || !Context.isOnEventLoopThread()) {
      await(done, timeout);
    }
    return true;
  }

  private static void await(CompletableFuture<?> done, Duration timeout) {
    try {
      done.get(timeout.toMillis(), MILLISECONDS);
    } catch (ExecutionException e) {
      throw new IllegalStateException("UDP failed: " + e.getCause(), e);
    } catch (InterruptedException e) {
      // The goodbye of a node that is closed on an interrupt must still get out.
      await(done, timeout);
      Thread.currentThread().interrupt();
    } catch (TimeoutException e) {
      // The loop is busy, and will come to the task by itself.
    }
  }

  /** Closes the shared Vert.x if this was the last node on it. */
  public void release() {
    if (!ownedByApp) {
      unshare();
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
