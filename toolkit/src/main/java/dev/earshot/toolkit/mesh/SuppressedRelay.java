package dev.earshot.toolkit.mesh;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.toolkit.time.SendAlarm;
import java.util.HashMap;
import java.util.Map;

/**
 * Counter-based flooding: a node waits a moment and then for its turn before it passes something
 * on, and keeps still if it hears enough neighbours do so meanwhile. The caller bounds the keys
 * that are pending.
 *
 * @param <K> what tells one flood from another
 */
public final class SuppressedRelay<K> {
  private static final class Pending {
    final SendAlarm alarm;
    int copiesLeft;

    Pending(SendAlarm alarm, int copiesLeft) {
      this.alarm = alarm;
      this.copiesLeft = copiesLeft;
    }
  }

  private final Context context;
  private final Map<K, Pending> pending = new HashMap<>();

  public SuppressedRelay(Context context) {
    this.context = context;
  }

  /** Sends after the delay, unless that many copies are heard first. Replaces an earlier plan. */
  public void schedule(K key, long delayNanos, int enoughCopies, Runnable send) {
    schedule(key, delayNanos, enoughCopies, Priority.NORMAL, send);
  }

  /** Does the same for frames of that priority. */
  public void schedule(K key, long delayNanos, int enoughCopies, Priority priority, Runnable send) {
    cancel(key);
    Runnable due =
        () -> {
          pending.remove(key);
          send.run();
        };
    SendAlarm alarm = new SendAlarm(context, priority, due);
    pending.put(key, new Pending(alarm, enoughCopies));
    alarm.within(delayNanos);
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

  public int size() {
    return pending.size();
  }

  public void cancel(K key) {
    Pending relay = pending.remove(key);
    if (relay != null) {
      relay.alarm.cancel();
    }
  }
}
