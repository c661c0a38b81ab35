package dev.earshot.udp;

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

/** One node's place on an event loop: of the app's Vert.x, or of one that all other nodes share. */
final class EventLoop {
  private static @Nullable Vertx shared;
  private static int sharers;

  private final Context context;
  private final boolean isApps;

  private EventLoop(Vertx vertx, boolean isApps) {
    this.context = vertx.getOrCreateContext();
    this.isApps = isApps;
  }

  /**
   * Takes a place. A thread of its own does so, because the caller may be in a verticle, whose
   * sockets close when it is undeployed.
   */
  static EventLoop acquire(@Nullable Vertx apps) {
    return CompletableFuture.supplyAsync(
            () -> apps == null ? new EventLoop(share(), false) : new EventLoop(apps, true),
            task -> daemon(task, "earshot-udp-start").start())
        .join();
  }

  static Thread daemon(Runnable task, String name) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
  }

  Vertx vertx() {
    return context.owner();
  }

  /** Has the loop run the task. Returns false if its Vert.x is closed. */
  boolean execute(Runnable task) {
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
  boolean run(Supplier<Future<?>> task, Duration patience) {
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
    if (!isApps || !Context.isOnEventLoopThread()) {
      await(done, patience);
    }
    return true;
  }

  private static void await(CompletableFuture<?> done, Duration patience) {
    try {
      done.get(patience.toMillis(), MILLISECONDS);
    } catch (ExecutionException e) {
      throw new IllegalStateException("UDP failed: " + e.getCause(), e);
    } catch (InterruptedException e) {
      // The goodbye of a node that is closed on an interrupt must still get out.
      await(done, patience);
      Thread.currentThread().interrupt();
    } catch (TimeoutException e) {
      // The loop is busy, and will come to the task by itself.
    }
  }

  /** Gives the place up. The last node to leave the shared Vert.x closes it. */
  void release() {
    if (!isApps) {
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
    sharers++;
    return shared;
  }

  private static synchronized void unshare() {
    if (--sharers == 0 && shared != null) {
      shared.close();
      shared = null;
    }
  }
}
