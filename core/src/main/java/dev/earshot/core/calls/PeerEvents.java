package dev.earshot.core.calls;

import dev.earshot.NodeId;
import dev.earshot.PeerEvent;
import dev.earshot.PeerEvent.Kind;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The events that wait for one listener. When it falls far behind, each peer's events are cut down
 * to their net effect, so that it still sees arrivals and departures alternate, and ends up with
 * the true state.
 */
final class PeerEvents implements Consumer<PeerEvent> {
  /** More than can ever wait: twice the net events of the largest table of names. */
  static final int MAX_WAITING = 1 << 17;

  private static final int CONDENSE_ABOVE = 1 << 14;

  private final ListenerQueue queue;
  private final Consumer<PeerEvent> listener;
  private final Runnable deliverOne = this::deliverOne;
  private final Queue<PeerEvent> waiting = new ArrayDeque<>();
  private int limit = CONDENSE_ABOVE;

  /** Takes a listener queue with room for {@link #MAX_WAITING}. */
  PeerEvents(ListenerQueue queue, Consumer<PeerEvent> listener) {
    this.queue = queue;
    this.listener = listener;
  }

  @Override
  public void accept(PeerEvent event) {
    synchronized (this) {
      waiting.add(event);
      if (waiting.size() > limit) {
        condense();
        limit = Math.max(CONDENSE_ABOVE, 2 * waiting.size());
      }
    }
    queue.offer(deliverOne); // If it is full, it holds a turn for this event already.
  }

  private void deliverOne() {
    PeerEvent event = next();
    if (event != null) {
      listener.accept(event);
    }
  }

  private synchronized @Nullable PeerEvent next() {
    return waiting.poll();
  }

  private void condense() {
    Map<NodeId, List<PeerEvent>> byPeer = new LinkedHashMap<>();
    for (PeerEvent event : waiting) {
      byPeer.computeIfAbsent(event.peer(), unused -> new ArrayList<>(2)).add(event);
    }
    waiting.clear();
    byPeer.values().forEach(this::addNetEffect);
  }

  private void addNetEffect(List<PeerEvent> events) {
    boolean wasHere = events.get(0).kind() != Kind.ARRIVED;
    PeerEvent last = events.get(events.size() - 1);
    PeerEvent left = events.stream().filter(e -> e.kind() == Kind.LEFT).findFirst().orElse(null);
    if (wasHere) {
      waiting.add(left != null ? left : last);
    }
    if (last.kind() != Kind.LEFT && (!wasHere || left != null)) {
      waiting.add(PeerEvent.of(Kind.ARRIVED, last.peer(), last.status().orElse(null)));
    }
  }
}
