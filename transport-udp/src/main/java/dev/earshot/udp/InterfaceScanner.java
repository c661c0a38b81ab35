package dev.earshot.udp;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.udp.config.InterfaceScan;
import dev.earshot.udp.socket.Daemons;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Scans the host's interfaces for all nodes, since Java is not told when one changes. It has a
 * thread of its own while it has listeners. It scans once a second, or so much less often that it
 * is busy a tenth of the time at most.
 */
final class InterfaceScanner {
  static final InterfaceScanner SHARED = new InterfaceScanner(InterfaceScan::take);

  private static final long MIN_PAUSE_NANOS = SECONDS.toNanos(1);
  private static final long MAX_PAUSE_NANOS = SECONDS.toNanos(30);
  private static final int PAUSE_PER_SCAN_TIME = 9;

  private final Callable<InterfaceScan> system;
  private @Nullable Worker worker;

  InterfaceScanner(Callable<InterfaceScan> system) {
    this.system = system;
  }

  /** Gives the listener a fresh scan, or the last if scans are slow, and then each change. */
  synchronized void add(Consumer<InterfaceScan> listener) {
    if (worker == null) {
      worker = new Worker();
    }
    worker.add(listener);
  }

  synchronized void remove(Consumer<InterfaceScan> listener) {
    if (worker != null && worker.listeners.remove(listener) && worker.listeners.isEmpty()) {
      worker.thread.shutdownNow();
      worker = null;
    }
  }

  static long pauseNanos(long scanNanos) {
    return Math.min(MAX_PAUSE_NANOS, Math.max(MIN_PAUSE_NANOS, PAUSE_PER_SCAN_TIME * scanNanos));
  }

  private final class Worker {
    final List<Consumer<InterfaceScan>> listeners = new CopyOnWriteArrayList<>();
    final ScheduledThreadPoolExecutor thread =
        new ScheduledThreadPoolExecutor(
            1,
            task -> Daemons.of(task, "earshot-udp-interfaces"),
            new ThreadPoolExecutor.DiscardPolicy());
    private InterfaceScan last = InterfaceScan.EMPTY;

    /** The scan that all listeners have, if there is one. */
    private @Nullable InterfaceScan told;

    private boolean hasScanned;
    private long endedNanos;
    private long lastTookNanos;

    /** The shorter of the last two, so that one pause of the process does not count. */
    private long tookNanos;

    void add(Consumer<InterfaceScan> listener) {
      listeners.add(listener);
      thread.execute(
          () -> {
            if (!hasScanned) {
              hasScanned = true;
              scanAndRepeat();
              return;
            }
            if (System.nanoTime() - endedNanos >= PAUSE_PER_SCAN_TIME * tookNanos) {
              scan();
            }
            // It may have seen a change that is over by the next scan.
            told = null;
            listener.accept(last);
          });
    }

    private void scanAndRepeat() {
      scan();
      var unused = thread.schedule(this::scanAndRepeat, pauseNanos(tookNanos), NANOSECONDS);
      if (told == null || !told.nics().equals(last.nics())) {
        told = last;
        listeners.forEach(listener -> listener.accept(last));
      }
    }

    private void scan() {
      long began = System.nanoTime();
      try {
        last = system.call();
      } catch (Exception | Error e) {
        // There is no interface, or the list changed while it was read, so the last scan stands.
        // Windows' JDK 17 reports that with a plain Error.
      }
      endedNanos = System.nanoTime();
      tookNanos = Math.min(lastTookNanos, endedNanos - began);
      lastTookNanos = endedNanos - began;
    }
  }
}
