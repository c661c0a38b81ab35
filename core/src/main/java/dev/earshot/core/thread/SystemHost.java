package dev.earshot.core.thread;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Subscription;
import dev.earshot.spi.Host;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.random.RandomGenerator;

/** The real machine: its clocks, one protocol thread, and listener threads on demand. */
public final class SystemHost implements Host {
  private static final int STOP_SECONDS = 5;

  private final RandomGenerator random = new SecureRandom();
  private final ListenerPool listeners = new ListenerPool();
  private final ScheduledThreadPoolExecutor loop =
      new ScheduledThreadPoolExecutor(1, NodeThread::new, new ThreadPoolExecutor.DiscardPolicy());
  private final TaskQueue tasks = new TaskQueue(loop, System::nanoTime);

  private static final class NodeThread extends Thread {
    NodeThread(Runnable task) {
      super(task, "earshot-node");
      setDaemon(true);
    }
  }

  public SystemHost() {
    loop.setRemoveOnCancelPolicy(true);
  }

  /** Tells whether the caller is on the protocol thread of a real node. */
  public static boolean isProtocolThread() {
    return Thread.currentThread() instanceof NodeThread;
  }

  @Override
  public long nanos() {
    return System.nanoTime();
  }

  @Override
  public Instant wall() {
    return Instant.now();
  }

  @Override
  public RandomGenerator random() {
    return random;
  }

  @Override
  public Subscription after(long delayNanos, Runnable task) {
    Future<?> timer = loop.schedule(task, delayNanos, NANOSECONDS);
    return () -> timer.cancel(false);
  }

  @Override
  public void execute(Runnable task) {
    tasks.execute(task);
  }

  @Override
  public boolean executesAtOnce() {
    return false;
  }

  @Override
  public void stop(Runnable last) {
    tasks.execute(
        () -> {
          try {
            last.run();
          } finally {
            tasks.close();
            loop.shutdownNow();
          }
        });
    boolean interrupted = Thread.interrupted();
    try {
      loop.awaitTermination(STOP_SECONDS, SECONDS);
    } catch (InterruptedException e) {
      interrupted = true;
    }
    listeners.windDown();
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public Executor listeners() {
    return listeners;
  }

  @Override
  public <T> CompletableFuture<T> newFuture() {
    return new CompletableFuture<>();
  }

  @Override
  public void failed(Throwable failure) {
    // It is logged and counted, and a real node carries on.
  }

  /** Avoids {@code InetAddress.getLocalHost()}, which may wait for a name server. */
  @Override
  public String name() {
    Map<String, String> variables = environment();
    String name = variables.getOrDefault("HOSTNAME", variables.getOrDefault("COMPUTERNAME", ""));
    try {
      return name.isEmpty() ? Files.readString(Path.of("/etc/hostname")).strip() : name;
    } catch (IOException e) {
      return System.getProperty("user.name", "");
    }
  }

  @Override
  public Map<String, String> properties() {
    Properties all = System.getProperties();
    Map<String, String> copy = new TreeMap<>();
    all.stringPropertyNames().forEach(name -> copy.put(name, all.getProperty(name, "")));
    return copy;
  }

  @Override
  public Map<String, String> environment() {
    return System.getenv();
  }
}
