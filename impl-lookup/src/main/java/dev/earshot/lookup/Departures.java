package dev.earshot.lookup;

import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Spreads the root's list of the nodes that have left in this round, so that walks avoid their
 * numbers and holders drop their offers. The list only grows.
 *
 * <p>Each node multicasts what is new to it once, in the datagram of its next beacon, which costs a
 * sixth of a datagram of its own. Meanwhile presence keeps those offers out of results; where none
 * runs, the node does not wait. A child that is not heard to do the same is told by its channel.
 *
 * <pre>DEPARTED = round's tag, place in the list of the first, number...</pre>
 */
final class Departures {
  private final Context context;
  private final Channels channels;
  private final TreePosition position;
  private final Runnable onGrown;
  private final List<Integer> list = new ArrayList<>();

  /** How much of the list each neighbour is known to have. */
  private final Map<Link, Integer> known = new HashMap<>();

  /** How much this node has multicast: by now, and by one and two beacon intervals ago. */
  private int announced;

  private int announcedBefore;
  private int due;

  Departures(Context context, Channels channels, TreePosition position, Runnable onGrown) {
    this.context = context;
    this.channels = channels;
    this.position = position;
    this.onGrown = onGrown;
  }

  void add(List<Integer> members) {
    int before = list.size();
    members.stream().filter(position.departed::add).forEach(list::add);
    if (list.size() > before) {
      position.children.keySet().forEach(child -> onMembers(child, false));
      if (!context.hasPresence()) {
        announce();
      }
      onGrown.run();
    }
  }

  void onMessage(Link from, ByteBuffer body) {
    int first = Wire.getVarint(body, position.ring());
    List<Integer> members = new ArrayList<>();
    while (body.hasRemaining()) {
      members.add(Wire.getVarint(body, Members.MAX_MEMBER));
    }
    int count = first + members.size();
    Wire.require(count <= position.ring() && !members.contains(0), "impossible members");
    known.merge(from, count, Math::max);
    if (!position.isRoot() && first <= list.size() && count > list.size()) {
      add(members.subList(list.size() - first, members.size()));
    }
  }

  /** Tells a child at once if it is new, or if a node below it must learn that it has departed. */
  void onMembers(Link child, boolean isNew) {
    if (isNew) {
      known.remove(child);
    }
    Members behind = Objects.requireNonNull(position.children.get(child)).behind();
    if (isNew || list.stream().anyMatch(behind::contains)) {
      tell(child, list.size());
    }
  }

  void onBeaconInterval() {
    position.children.keySet().forEach(child -> tell(child, due));
    announce();
    due = announcedBefore;
    announcedBefore = announced;
    known.keySet().removeIf(link -> !link.isUp());
  }

  private void announce() {
    if (announced < list.size()) {
      channels.multicast(message(announced));
      announced = list.size();
    }
  }

  /** Sends the child what it lacks, unless it has that many. */
  private void tell(Link child, int count) {
    int has = known.getOrDefault(child, 0);
    if (has < count) {
      channels.send(child, message(has));
      known.put(child, list.size());
    }
  }

  private ByteBuffer message(int first) {
    MessageWriter out = position.round().message(MessageTypes.DEPARTED).varint(first);
    list.subList(first, list.size()).forEach(out::varint);
    return out.toBuffer();
  }
}
