package dev.earshot.core.schedule;

import dev.earshot.core.io.Addressee;
import dev.earshot.core.io.Envelope;
import java.nio.ByteBuffer;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** All send queues of a node, their bounds, and the order in which they are served. */
final class SendQueues {
  /** A queue, and the lanes of it that may fill the next datagram. */
  record Next(SendQueue queue, List<Lane> lanes) {}

  private static final int MAX_UNICAST_BYTES = 4 << 20;
  private static final int MAX_LANE_BYTES = 256 << 10;

  /** Short for the node's own frames, which go stale and are repeated anyway. */
  private static final int MAX_LINK_BYTES = 32 << 10;

  /** One turn in this many goes to one of the lower lanes first, so that no lane starves. */
  private static final int TURNS_PER_FAIR_TURN = 3;

  final SendQueue toAll = new SendQueue(null);

  private final Map<Addressee, SendQueue> toOne = new HashMap<>();

  /** For each lane the queues that may have something in it, in the order of their turns. */
  private final Map<Lane, Set<SendQueue>> rotation = new EnumMap<>(Lane.class);

  private int unicastBytes;
  private int turns;

  /** A multicast serves every neighbour, so it gets every other turn and not one among theirs. */
  private boolean isMulticastDue;

  SendQueue of(@Nullable Addressee to) {
    return to == null ? toAll : toOne.computeIfAbsent(to, SendQueue::new);
  }

  int bytesFor(@Nullable Addressee to) {
    SendQueue queue = to == null ? toAll : toOne.get(to);
    return queue == null ? 0 : queue.bytes();
  }

  int addressees() {
    return toOne.size();
  }

  /** Queues the frame, unless its lane would then hold more than that many bytes. */
  boolean offer(@Nullable Addressee to, Lane lane, int type, ByteBuffer body, long limit) {
    SendQueue queue = of(to);
    int size = Envelope.frameSize(body.remaining());
    long most = lane == Lane.LINK ? MAX_LINK_BYTES : Math.min(limit, MAX_LANE_BYTES);
    enter(queue, lane);
    if (queue.bytes(lane) + size > most || (to != null && unicastBytes > MAX_UNICAST_BYTES)) {
      return false;
    }
    queue.add(lane, type, body);
    unicastBytes += to == null ? 0 : size;
    return true;
  }

  void enter(SendQueue queue, Lane lane) {
    rotation(lane).add(queue);
  }

  void remove(SendQueue queue, int frames, List<Lane> lanes) {
    int before = queue.bytes();
    queue.remove(frames, lanes);
    unicastBytes -= queue.addressee == null ? 0 : before - queue.bytes();
  }

  /** Returns the queue whose turn it is in that lane, passing over those in the set. */
  @Nullable SendQueue next(Lane lane, Set<SendQueue> skipped) {
    for (Iterator<SendQueue> all = rotation(lane).iterator(); all.hasNext(); ) {
      SendQueue queue = all.next();
      if (!queue.has(lane)) {
        all.remove();
        if (queue.addressee != null && queue.isEmpty()) {
          toOne.remove(queue.addressee, queue);
        }
      } else if (!skipped.contains(queue)) {
        return queue;
      }
    }
    return null;
  }

  /** Returns a neighbour's queue that has data, from the most urgent lane. */
  @Nullable SendQueue nextUnicast(Set<SendQueue> skipped) {
    for (Lane lane : Lane.OF_PROTOCOLS) {
      for (SendQueue queue : rotation(lane)) {
        if (queue.addressee != null && queue.has(lane) && !skipped.contains(queue)) {
          return queue;
        }
      }
    }
    return null;
  }

  /** Returns whose turn it is among the protocols' lanes. */
  @Nullable Next next(Set<SendQueue> skipped) {
    int count = Lane.OF_PROTOCOLS.size();
    int first = (turns + 1) % TURNS_PER_FAIR_TURN == 0 ? (turns + 1) / TURNS_PER_FAIR_TURN : 0;
    for (int i = 0; i < count; i++) {
      Lane lane = Lane.OF_PROTOCOLS.get((first + i) % count);
      SendQueue queue =
          isMulticastDue && toAll.has(lane) && !skipped.contains(toAll)
              ? toAll
              : next(lane, skipped);
      if (queue != null) {
        return new Next(queue, first == 0 ? Lane.ALL : lane.afterUrgent());
      }
    }
    return null;
  }

  /** Puts a queue that has had its turn behind the others. */
  void onServed(SendQueue queue, boolean inProtocolsTurn) {
    if (inProtocolsTurn) {
      isMulticastDue = queue.addressee != null;
      turns = (turns + 1) % (TURNS_PER_FAIR_TURN * (Lane.OF_PROTOCOLS.size() - 1));
    }
    for (Set<SendQueue> queues : rotation.values()) {
      if (queues.remove(queue)) {
        queues.add(queue);
      }
    }
  }

  void forget(Addressee neighbor) {
    SendQueue queue = toOne.remove(neighbor);
    if (queue != null) {
      unicastBytes -= queue.bytes();
      rotation.values().forEach(queues -> queues.remove(queue));
    }
  }

  /** Returns the multicast queue, and then every other. */
  List<SendQueue> all() {
    Set<SendQueue> all = new LinkedHashSet<>(List.of(toAll));
    rotation.values().forEach(all::addAll);
    return List.copyOf(all);
  }

  private Set<SendQueue> rotation(Lane lane) {
    return rotation.computeIfAbsent(lane, unused -> new LinkedHashSet<>(2));
  }
}
