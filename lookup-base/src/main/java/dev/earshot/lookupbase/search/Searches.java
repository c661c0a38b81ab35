package dev.earshot.lookupbase.search;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.lookupbase.channel.MessageType;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.MessageReader;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.mesh.Crowd;
import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.toolkit.table.RecentIds;
import dev.earshot.toolkit.time.Backoff;
import dev.earshot.toolkit.wire.ShortRun;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The exhaustive search: a flood that builds a tree, and answers that come back along it.
 *
 * <p>A node takes the neighbour from which it first hears a search as its parent, and multicasts
 * the search once, naming that parent. It so learns of each neighbour whether that is its child,
 * and asks those that it did not hear again, reliably. It ends when all its children have, so the
 * asker knows when every answer is in. {@link Branch} is one node's part in one search.
 *
 * <pre>
 * SEARCH = id (8 bytes), parent (4 bytes of its run), neighbourhood (4 bytes), hops so far, query
 * PAGE   = id, entry...
 * END    = id, outcome
 * MORE   = id, further bytes of pages that the child may send
 * STOP   = id
 * REPEAT = id, count, 4 bytes of each run that is asked, and the rest of a SEARCH
 * </pre>
 *
 * <p>SEARCH_AGAIN is a SEARCH to one neighbour, which answers END unless it is the sender's child.
 * REPEAT is the same to many neighbours in one multicast. In a crowd, a node that reaches nobody
 * else answers by {@link LeafAnswers}.
 */
public final class Searches {
  /** How a branch ended, from best to worst. The ordinal is sent. */
  public enum Outcome {
    WHOLE,
    /** A link of the tree broke, and answers may have gone with it. */
    BROKEN,
    /** A node had no room for the search. */
    REFUSED
  }

  /** What this node adds to a search, and learns from it. */
  public interface Answers {
    void find(Query query, boolean own, Consumer<List<Entry>> answer);

    void onPassing(Entry entry);
  }

  private static final int MAX_BRANCHES = 8_192;
  private static final int MAX_SEEN = 8 * MAX_BRANCHES;

  /** On a slow channel a copy can wait for minutes, and must not start the search anew. */
  private static final long SEEN_TTL_NANOS = SECONDS.toNanos(600);

  private static final int MAX_HELD = 2_000_000;
  private static final int MAX_RUNNING = 32;
  private static final int MAX_WAITING = 10_000;
  private static final int MAX_ATTEMPTS = 5;
  private static final Backoff RETRY_PAUSE =
      new Backoff(MILLISECONDS.toNanos(200), SECONDS.toNanos(2), 1.6);

  /** A multicast over a worse link is ignored, which gives better links the time to win. */
  private static final double MAX_PARENT_LOSS = 0.45;

  final Context context;
  final Channels channels;
  final Answers answers;
  final LeafAnswers leafAnswers;

  /** The entries that all branches have yet to send. */
  int heldEntries;

  private final Map<Long, Branch> branches = new LinkedHashMap<>();
  private final RecentIds seen;
  private final ArrayDeque<OwnSearch> waiting = new ArrayDeque<>();
  private final Context.Counter started;
  private final Context.Counter broken;
  private int running;

  public Searches(Context context, Channels channels, Answers answers) {
    this.context = context;
    this.channels = channels;
    this.answers = answers;
    seen = new RecentIds(MAX_SEEN, SEEN_TTL_NANOS, context);
    leafAnswers =
        new LeafAnswers(
            context, channels, new BoundedMap<>(MAX_SEEN, SEEN_TTL_NANOS, context::nanos));
    started = context.counter("lookup.searches");
    broken = context.counter("lookup.searches.broken");
  }

  /** Starts a search, or queues it behind others. Neither callback comes within this call. */
  public Subscription start(Query query, Consumer<Entry> each, Consumer<Outcome> end) {
    if (waiting.size() >= MAX_WAITING) {
      return context.after(0, () -> end.accept(Outcome.REFUSED));
    }
    OwnSearch own = new OwnSearch(query, each, end);
    waiting.add(own);
    startWaiting();
    return own;
  }

  public void onMessage(Link from, int type, ByteBuffer body) {
    long id = body.getLong();
    Branch branch = branches.get(id);
    if (type == MessageType.SEARCH || type == MessageType.SEARCH_AGAIN) {
      onSearch(from, id, type, body);
    } else if (type == MessageType.REPEAT) {
      if (namesThisNode(body)) {
        onSearch(from, id, type, body);
      }
    } else if (branch != null) {
      switch (type) {
        case MessageType.ANSWER -> {
          if (body.getInt() == ShortRun.of(context.self().run())) {
            branch.onAnswer(from, MessageReader.entries(body, context));
          } else {
            branch.onHeard(from, false);
          }
        }
        case MessageType.PAGE ->
            branch.onPage(from, body.remaining(), MessageReader.entries(body, context));
        case MessageType.END ->
            branch.onEnd(from, Outcome.values()[Wire.getVarint(body, Outcome.values().length - 1)]);
        case MessageType.MORE -> branch.onMore(from, Wire.getVarint(body, Integer.MAX_VALUE));
        default -> branch.onStop(from);
      }
    } else if (type == MessageType.PAGE) {
      sendStop(from, id);
    } else if (type == MessageType.MORE) {
      sendEnd(from, id, Outcome.BROKEN);
    }
  }

  /** Stops waiting for the neighbour; if what was sent to it is lost, also stops answering it. */
  public void giveUpOn(Link link, boolean lost) {
    for (Branch branch : List.copyOf(branches.values())) {
      branch.giveUpOn(link, !lost || !link.isUp());
      if (lost) {
        branch.onStop(link);
      }
    }
  }

  @SuppressWarnings("EnumOrdinal") // The order of Outcome is part of the wire format.
  void sendEnd(Link to, long id, Outcome outcome) {
    channels.send(
        to, new MessageWriter(MessageType.END).int64(id).varint(outcome.ordinal()).toBuffer());
  }

  void sendStop(Link to, long id) {
    channels.send(to, new MessageWriter(MessageType.STOP).int64(id).toBuffer());
  }

  void forget(long id) {
    branches.remove(id);
    // A leaf's answer may have been lost, so it must be ready to answer its parent again.
    if (leafAnswers.parentIn(id) == null) {
      seen.add(id);
    }
  }

  private boolean namesThisNode(ByteBuffer body) {
    boolean named = false;
    for (int left = Wire.getVarint(body, Limits.NEIGHBORS); left > 0; left--) {
      named |= body.getInt() == ShortRun.of(context.self().run());
    }
    return named;
  }

  private void onSearch(Link from, long id, int type, ByteBuffer body) {
    boolean again = type != MessageType.SEARCH;
    Link leafOf = leafAnswers.parentIn(id);
    boolean wasLeaf = leafOf != null;
    Link parent = leafOf != null && leafOf.isUp() ? leafOf : from;
    boolean fromChild = body.getInt() == ShortRun.of(context.self().run());
    int neighborhood = body.getInt();
    int hops = Wire.getVarint(body, Limits.NODES) + 1;
    Branch branch = branches.get(id);
    if (branch != null
        || seen.contains(id)
        || (type == MessageType.SEARCH_AGAIN && !parent.equals(from))) {
      if (again && (branch == null || !branch.hasParent(from))) {
        sendEnd(from, id, Outcome.WHOLE);
      }
      if (branch != null) {
        branch.onHeard(from, fromChild);
      }
    } else if (again || (!wasLeaf && from.loss() <= MAX_PARENT_LOSS)) {
      Query query = MessageReader.query(body);
      if (branches.size() >= MAX_BRANCHES || heldEntries >= MAX_HELD) {
        sendEnd(from, id, Outcome.REFUSED);
      } else {
        Branch child = new Branch(this, id, query, hops, parent, null);
        branches.put(id, child);
        boolean isLeaf = wasLeaf || neighborhood == channels.neighborhood();
        boolean multicasts =
            isLeaf
                && type != MessageType.SEARCH_AGAIN
                && parent.revision() > 0
                && Crowd.isCrowded(context);
        child.start(!isLeaf, multicasts);
      }
    }
  }

  private void startWaiting() {
    while (running < MAX_RUNNING && !waiting.isEmpty()) {
      running++;
      waiting.remove().attempt();
    }
  }

  /** A search of this node's. It is repeated if its tree broke, for as long as that finds more. */
  private final class OwnSearch implements Subscription, Branch.Asker {
    private final Query query;
    private final Consumer<Entry> each;
    private final Consumer<Outcome> end;
    private final Set<Long> found = new HashSet<>();
    private int foundBefore = -1;
    private int attempts;
    private @Nullable Subscription current;

    OwnSearch(Query query, Consumer<Entry> each, Consumer<Outcome> end) {
      this.query = query;
      this.each = each;
      this.end = end;
    }

    void attempt() {
      current =
          context.after(
              attempts == 0
                  ? 0
                  : RETRY_PAUSE.delayNanos(attempts - 1) + attempts * context.roundNanos(),
              () -> {
                attempts++;
                started.increment();
                long id = context.random().nextLong();
                Branch root = new Branch(Searches.this, id, query, 0, null, this);
                branches.put(id, root);
                current = root::stop;
                root.start(true, false);
              });
    }

    @Override
    public void onEntry(Entry entry) {
      if (found.size() < Results.MAX_MATCHES) {
        found.add(entry.id());
      }
      each.accept(entry);
    }

    @Override
    public void onEnd(Outcome outcome) {
      if (outcome != Outcome.WHOLE) {
        broken.increment();
        if (attempts < MAX_ATTEMPTS && found.size() > foundBefore) {
          foundBefore = found.size();
          attempt();
          return;
        }
        context.warnOnce(
            "broken", "Links kept breaking during a lookup, which may have missed some offers.");
      }
      close();
      end.accept(outcome);
    }

    @Override
    public void close() {
      if (current != null) {
        current.close();
        current = null;
        running--;
        startWaiting();
      } else if (attempts == 0) {
        waiting.remove(this);
      }
    }
  }
}
