package dev.earshot.toolkit.mesh;

import dev.earshot.Subscription;
import dev.earshot.spi.Timers;
import java.util.HashMap;
import java.util.Map;

/**
 * Counter-based flooding: a node waits before it passes something on, and keeps still if it hears
 * enough neighbours do so meanwhile. The caller bounds the keys that are pending.
 *
 * @param <K> what tells one flood from another
 */
public final class SuppressedRelay<K> {
  private static final class Pending {
    final Subscription timer;
    int copiesLeft;

    Pending(Subscription timer, int copiesLeft) {
      this.timer = timer;
      this.copiesLeft = copiesLeft;
    }
  }

  private final Timers timers;
  private final Map<K, Pending> pending = new HashMap<>();

  public SuppressedRelay(Timers timers) {
    this.timers = timers;
  }

  /** Sends after the delay, unless that many copies are heard first. Replaces an earlier plan. */
  public void schedule(K key, long delayNanos, int enoughCopies, Runnable send) {
    cancel(key);
    Runnable due =
        () -> {
          pending.remove(key);
          send.run();
        };
    pending.put(key, new Pending(timers.after(delayNanos, due), enoughCopies));
  }

  /** Counts a copy that a neighbour has sent. */
  public void onCopy(K key) {
    Pending relay = pending.get(key);
    if (relay != null && --relay.copiesLeft <= 0) {
      cancel(key);
    }
  }

  public boolean isPending(K key) {
    return pending.containsKey(key);
  }

  public void cancel(K key) {
    Pending relay = pending.remove(key);
    if (relay != null) {
      relay.timer.close();
    }
  }
}
