package dev.earshot.core.thread;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.spi.Host;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The app's calls that wait for the protocol thread. They run in order, in short turns between
 * timers and received datagrams.
 *
 * <p>No caller waits, and a call without a future has no way to be refused. So the queue stays
 * short by dropping what a later call has made void: a value that is replaced, or a subscription
 * that is closed. A call with a future may see the effect of those before it, so it is a
 * <em>barrier</em>, across which nothing is dropped. Between two barriers there is thus one value
 * of each kind, and one entry for each subscription that is open at either. To bound the queue, it
 * is enough to refuse barriers.
 */
public final class CallQueue {
  static final long TURN_NANOS = MILLISECONDS.toNanos(5);

  /** Short enough that the goodbye comes before neighbours give the node up. */
  static final long LAST_TURN_NANOS = SECONDS.toNanos(2);

  /** A call's place in the queue. */
  public static final class Entry {
    private final Runnable task;

    public Entry(Runnable task) {
      this.task = task;
    }
  }

  private final Host host;
  private final Consumer<Runnable> guard;
  private final Queue<Runnable> resumed = new ArrayDeque<>(0);

  /** The entries up to the last barrier, or those that the protocol thread has started on. */
  private final Set<Entry> committed = new LinkedHashSet<>();

  /** The entries after those, which a later call may still make void. */
  private Set<Entry> recent = new LinkedHashSet<>();

  private final Map<Object, Entry> latestByKind = new HashMap<>();
  private boolean turnPending;
  private boolean finished;

  CallQueue(Host host, Consumer<Runnable> guard) {
    this.host = host;
    this.guard = guard;
  }

  /** Adds a call, and tells whether it was in time: a node that has stopped takes none. */
  public boolean add(Entry call) {
    return change(() -> recent.add(call));
  }

  /** Does what {@link #add} does, and drops the last call of this kind if that is still recent. */
  public boolean addLatest(Object kind, Entry call) {
    return change(
        () -> {
          recent.remove(latestByKind.put(kind, call));
          recent.add(call);
        });
  }

  /** Adds a call that is to see the effect of every call before it. */
  public void addBarrier(Entry call) {
    change(
        () -> {
          commit();
          committed.add(call);
        });
  }

  /** Drops a call if it is still recent, and else adds the task that undoes it. */
  public void undo(Entry call, Runnable undo) {
    change(
        () -> {
          if (!recent.remove(call)) {
            recent.add(new Entry(undo));
          }
        });
  }

  /** Drops a barrier if it still waits, and else adds the task that stops its work. */
  public void cancel(Entry barrier, Runnable stop) {
    change(
        () -> {
          if (!committed.remove(barrier)) {
            recent.add(new Entry(stop));
          }
        });
  }

  /** Puts calls that had their turn, but were held back, ahead of all that came after them. */
  public void resume(List<Runnable> calls) {
    change(() -> resumed.addAll(calls));
  }

  public synchronized int size() {
    return resumed.size() + committed.size() + recent.size();
  }

  /**
   * Takes no more calls, and runs those that wait. If time runs out, only the latest values still
   * run, since peers keep those. The rest would end with the node, which fails their futures.
   */
  void finish() {
    synchronized (this) {
      finished = true;
    }
    runFor(LAST_TURN_NANOS);
    synchronized (this) {
      resumed.clear();
      commit();
      committed.retainAll(latestByKind.values());
    }
    runFor(LAST_TURN_NANOS);
  }

  /** The host is called without the lock, since it may run the turn at once. */
  private boolean change(Runnable change) {
    synchronized (this) {
      if (finished) {
        return false;
      }
      change.run();
      if (turnPending || size() == 0) {
        return true;
      }
      turnPending = true;
    }
    host.execute(this::takeTurn);
    return true;
  }

  private void takeTurn() {
    try {
      runFor(TURN_NANOS);
    } finally {
      change(() -> turnPending = false);
    }
  }

  private void runFor(long nanos) {
    long end = host.nanos() + nanos;
    for (Runnable task = poll(); task != null; task = poll()) {
      guard.accept(task);
      if (host.nanos() - end >= 0) {
        return;
      }
    }
  }

  private synchronized @Nullable Runnable poll() {
    if (!resumed.isEmpty()) {
      return resumed.remove();
    }
    if (committed.isEmpty()) {
      commit(); // All at once, or a value that is replaced again and again would never be first.
    }
    Iterator<Entry> entries = committed.iterator();
    if (!entries.hasNext()) {
      return null;
    }
    Entry first = entries.next();
    entries.remove();
    return first.task;
  }

  private void commit() {
    if (!recent.isEmpty()) {
      committed.addAll(recent);
      recent = new LinkedHashSet<>(); // To clear a set takes as long as its largest size ever.
    }
  }
}
