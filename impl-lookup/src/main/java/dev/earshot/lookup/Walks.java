package dev.earshot.lookup;

import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.MessageReader;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.wire.ShortRun;
import dev.earshot.toolkit.wire.Wire;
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
 * STEP   = id, path, steps, query, [nearest]
 * ANSWER = id, path, 0  |  id, path, 1, entry...
 * path  = count, the low 4 bytes of a run...
 * </pre>
 *
 * <p>An answer goes to the earliest node of the path that is a neighbour, with the part of the path
 * before that node. A 0 says that the walk has failed.
 */
public final class Walks {
  /** A larger result is left to the exhaustive search, which paces itself. */
  private static final int MAX_ANSWER_BYTES = 64 << 10;

  private static final int MAX_OPEN_WALKS = 10_000;

  /** A link with more than this waiting takes no walk, and its asker times out. */
  private static final int MAX_BACKLOG_BYTES = 1 << 20;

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
   * Starts a walk. The listener gets the answer, or an empty one if the walk fails. It is not
   * called if the walk is lost.
   */
  Subscription start(Query query, Consumer<Optional<List<Entry>>> listener) {
    long id = nextId++;
    if (open.size() >= MAX_OPEN_WALKS) {
      listener.accept(Optional.empty());
    } else {
      started.increment();
      open.put(id, listener);
      visitor.accept(new Walk(id, 0, List.of(self()), query, 0));
    }
    return () -> open.remove(id);
  }

  /** Sends the walk on. It fails if it has nowhere to go, or is exhausted. */
  public void forward(Walk walk, @Nullable Link next) {
    if (next == null || walk.isExhausted()) {
      fail(walk);
    } else {
      steps.increment();
      MessageWriter step = begin(MessageTypes.STEP, walk.id(), walk.path());
      step.varint(walk.steps() + 1).query(walk.query());
      send(next, walk.nearest() == 0 ? step : step.varint(walk.nearest()));
    }
  }

  public void answer(Walk walk, List<Entry> entries) {
    returnAnswer(walk.id(), reversePath(walk), Optional.of(entries));
  }

  void fail(Walk walk) {
    returnAnswer(walk.id(), reversePath(walk), Optional.empty());
  }

  void onStep(Link from, ByteBuffer body) {
    long id = Wire.getVarlong(body);
    List<Integer> path = readPath(body);
    int taken = Wire.getVarint(body, Walk.MAX_STEPS);
    Wire.require(path.contains(ShortRun.of(from.run())) && taken >= path.size(), "impossible path");
    if (!path.contains(self())) {
      path.add(self());
    }
    Query query = MessageReader.query(body);
    int nearest = body.hasRemaining() ? Wire.getVarint(body, Integer.MAX_VALUE) : 0;
    visitor.accept(new Walk(id, taken, path, query, nearest));
  }

  void onAnswer(ByteBuffer body) {
    long id = Wire.getVarlong(body);
    List<Integer> path = readPath(body);
    Wire.require(!path.contains(self()), "loop in the path");
    boolean found = Wire.getVarint(body, 1) == 1;
    returnAnswer(id, path, found ? MessageReader.checkedEntries(body, context) : Optional.empty());
  }

  private List<Integer> reversePath(Walk walk) {
    return walk.path().subList(0, walk.path().indexOf(self()));
  }

  private void returnAnswer(long id, List<Integer> path, Optional<List<Entry>> answer) {
    if (path.isEmpty()) {
      Consumer<Optional<List<Entry>>> listener = open.remove(id);
      if (listener != null) {
        listener.accept(answer);
      }
      return;
    }
    ToIntFunction<Link> place = link -> path.indexOf(ShortRun.of(link.run()));
    context.links().stream()
        .filter(link -> place.applyAsInt(link) >= 0)
        .min(Comparator.comparingInt(LinkCost::cost).thenComparingInt(place))
        .ifPresent(back -> send(back, write(id, path.subList(0, place.applyAsInt(back)), answer)));
  }

  private MessageWriter write(long id, List<Integer> path, Optional<List<Entry>> answer) {
    if (answer.isPresent()) {
      MessageWriter out = begin(MessageTypes.ANSWER, id, path).varint(1);
      if (answer.get().stream()
          .allMatch(entry -> out.entryWithin(MAX_ANSWER_BYTES, entry, context.nanos()))) {
        return out;
      }
    }
    return begin(MessageTypes.ANSWER, id, path).varint(0);
  }

  private void send(Link to, MessageWriter message) {
    if (channels.backlog(to) <= MAX_BACKLOG_BYTES) {
      channels.send(to, message.toBuffer());
    }
  }

  private int self() {
    return ShortRun.of(context.self().run());
  }

  private static MessageWriter begin(int type, long id, List<Integer> path) {
    MessageWriter out = new MessageWriter(type).varint(id).varint(path.size());
    path.forEach(out::int32);
    return out;
  }

  private static List<Integer> readPath(ByteBuffer in) {
    Set<Integer> path = new LinkedHashSet<>();
    for (int left = Wire.getVarint(in, Walk.MAX_STEPS); left > 0; left--) {
      Wire.require(path.add(in.getInt()), "loop in the path");
    }
    return new ArrayList<>(path);
  }
}
