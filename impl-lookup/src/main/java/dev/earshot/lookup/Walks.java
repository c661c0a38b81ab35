package dev.earshot.lookup;

import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.wire.Wire;
import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.MessageReader;
import dev.earshot.lookupbase.index.MessageWriter;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Carries walks from node to node, and their answers back. Each step is acknowledged and repeated
 * by its channel. Only the asker keeps anything about a walk.
 *
 * <pre>
 * STEP   = id, trail, steps, query
 * ANSWER = id, trail, 0  |  id, trail, 1, entry...
 * trail  = count, the low 4 bytes of a run...
 * </pre>
 *
 * <p>An answer goes to the earliest node of the trail that is a neighbour, with the part of the
 * trail before that node. A 0 says that the walk has failed.
 */
final class Walks {
  /** A larger result is left to the exhaustive search, which paces itself. */
  private static final int MAX_ANSWER_BYTES = 64 << 10;

  private static final int MAX_OPEN = 10_000;

  /** A link with more than this waiting takes no walk, and its asker's patience runs out. */
  private static final int MAX_BACKLOG = 1 << 20;

  private final Context context;
  private final Channels channels;
  private final Consumer<Walk> visitor;
  private final Map<Long, Consumer<Optional<List<Entry>>>> open = new HashMap<>();
  private final Context.Counter started;
  private final Context.Counter steps;
  private long nextId;

  /** The visitor must {@link #forward}, {@link #answer} or {@link #fail} each walk that comes. */
  Walks(Context context, Channels channels, Consumer<Walk> visitor) {
    this.context = context;
    this.channels = channels;
    this.visitor = visitor;
    started = context.counter("lookup.walks");
    steps = context.counter("lookup.walks.steps");
  }

  /**
   * Starts a walk. The listener gets its answer, or nothing if it fails; if it is lost, no call.
   */
  Subscription start(Query query, Consumer<Optional<List<Entry>>> listener) {
    long id = nextId++;
    if (open.size() >= MAX_OPEN) {
      listener.accept(Optional.empty());
    } else {
      started.increment();
      open.put(id, listener);
      visitor.accept(new Walk(id, 0, List.of(self()), query));
    }
    return () -> open.remove(id);
  }

  /** Sends the walk on. It fails if it has nowhere to go, or is spent. */
  void forward(Walk walk, @Nullable Link next) {
    if (next == null || walk.isSpent()) {
      fail(walk);
    } else {
      steps.increment();
      send(
          next,
          begin(Types.STEP, walk.id(), walk.trail()).varint(walk.steps() + 1).query(walk.query()));
    }
  }

  void answer(Walk walk, List<Entry> entries) {
    goBack(walk.id(), wayBack(walk), Optional.of(entries));
  }

  void fail(Walk walk) {
    goBack(walk.id(), wayBack(walk), Optional.empty());
  }

  void onStep(Link from, ByteBuffer body) {
    long id = Wire.getVarlong(body);
    List<Integer> trail = readTrail(body);
    int taken = Wire.getVarint(body, Walk.MAX_STEPS);
    Wire.require(
        trail.contains(Walk.markOf(from.run())) && taken >= trail.size(), "impossible trail");
    if (!trail.contains(self())) {
      trail.add(self());
    }
    visitor.accept(new Walk(id, taken, trail, MessageReader.query(body)));
  }

  void onAnswer(ByteBuffer body) {
    long id = Wire.getVarlong(body);
    List<Integer> trail = readTrail(body);
    Wire.require(!trail.contains(self()), "loop in the trail");
    boolean found = Wire.getVarint(body, 1) == 1;
    goBack(id, trail, found ? Optional.of(MessageReader.entries(body, context)) : Optional.empty());
  }

  private List<Integer> wayBack(Walk walk) {
    return walk.trail().subList(0, walk.trail().indexOf(self()));
  }

  private void goBack(long id, List<Integer> trail, Optional<List<Entry>> answer) {
    if (trail.isEmpty()) {
      Consumer<Optional<List<Entry>>> listener = open.remove(id);
      if (listener != null) {
        listener.accept(answer);
      }
      return;
    }
    ToIntFunction<Link> place = link -> trail.indexOf(Walk.markOf(link.run()));
    context.links().stream()
        .filter(link -> place.applyAsInt(link) >= 0)
        .min(Comparator.comparingInt(Links::cost).thenComparingInt(place))
        .ifPresent(back -> send(back, write(id, trail.subList(0, place.applyAsInt(back)), answer)));
  }

  private MessageWriter write(long id, List<Integer> trail, Optional<List<Entry>> answer) {
    if (answer.isPresent()) {
      MessageWriter out = begin(Types.ANSWER, id, trail).varint(1);
      if (answer.get().stream()
          .allMatch(entry -> out.entryWithin(MAX_ANSWER_BYTES, entry, context.nanos()))) {
        return out;
      }
    }
    return begin(Types.ANSWER, id, trail).varint(0);
  }

  private void send(Link to, MessageWriter message) {
    if (channels.backlog(to) <= MAX_BACKLOG) {
      channels.send(to, message.toBuffer());
    }
  }

  private int self() {
    return Walk.markOf(context.self().run());
  }

  private static MessageWriter begin(int type, long id, List<Integer> trail) {
    MessageWriter out = new MessageWriter(type).varint(id).varint(trail.size());
    trail.forEach(out::int32);
    return out;
  }

  private static List<Integer> readTrail(ByteBuffer in) {
    Set<Integer> trail = new LinkedHashSet<>();
    for (int left = Wire.getVarint(in, Walk.MAX_STEPS); left > 0; left--) {
      Wire.require(trail.add(in.getInt()), "loop in the trail");
    }
    return new ArrayList<>(trail);
  }
}
