package dev.earshot.lookupbase.search;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Query;
import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.lookupbase.channel.MessageType;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.LocalIndex;
import dev.earshot.lookupbase.index.MessageReader;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.spi.Context;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.spi.Origin;
import dev.earshot.toolkit.mesh.Crowd;
import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.toolkit.table.RecentIds;
import dev.earshot.toolkit.wire.ShortRun;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
 * SEARCH  = id (8 bytes), parent (4 bytes of its run), neighbourhood (4 bytes), hops so far, search
 * PAGE    = id, entry...
 * CONFIRM = id, confirmations
 * ROLL    = id, coverage
 * END     = id, outcome, [coverage, from a child]
 * MORE    = id, further bytes of pages that the child may send
 * STOP    = id
 * REPEAT  = id, count, 4 bytes of each run that is asked, and the rest of a SEARCH
 * </pre>
 *
 * <p>SEARCH_AGAIN is a SEARCH to one neighbour, which answers END unless it is the sender's child.
 * REPEAT is the same to many neighbours in one multicast. In a crowd, a node that reaches nobody
 * else answers by {@link LeafAnswers}.
 */
public final class Searches {
  /** How a branch ended, from best to worst. The ordinal is sent. */
  enum Outcome {
    WHOLE,
    /** A link of the tree broke, and answers may have gone with it. */
    BROKEN,
    /** A node had no room for the search. */
    REFUSED
  }

  /** What this node adds to a search, and learns from it. */
  public interface Answers {
    /**
     * Has the answer called once, after {@code onMissed} if it lacks some of this node's offers.
     */
    void find(Query query, boolean own, Consumer<List<Entry>> answer, Runnable onMissed);

    void onPassing(Entry entry);

    /** Tells of another node's search, whose result that node will keep. */
    void onJoined(long id, Query query, Link parent);
  }

  private static final int MAX_BRANCHES = 8_192;
  private static final int MAX_SEEN = 8 * MAX_BRANCHES;

  /** On a slow channel a copy can wait for minutes, and must not start the search anew. */
  private static final long SEEN_TTL_NANOS = SECONDS.toNanos(3_600);

  private static final int MAX_HELD = 2_000_000;

  /** A multicast over a worse link is ignored, which gives better links the time to win. */
  private static final double MAX_PARENT_LOSS = 0.45;

  /** Late corrections of distance are taken for this many searches, and this long. */
  private static final int MAX_MEASURED = 256;

  private static final long MEASURED_TTL_NANOS = SECONDS.toNanos(30);

  /** With more searches than this under way, the channel is kept for their answers. */
  private static final int MAX_BRANCHES_CORRECTED = 8;

  final Context context;
  final Channels channels;
  final Answers answers;
  final LeafAnswers leafAnswers;
  final LostLinks lostLinks;

  /** The entries that all branches have yet to send. */
  int heldEntries;

  private final LocalIndex index;
  private final Map<Long, Branch> branches = new LinkedHashMap<>();
  private final BoundedMap<Long, SearchDistance> distances;
  private final RecentIds seen;

  /** Searches, each with the neighbour that has no use for the answers which still wait for it. */
  private final RecentIds stopped;

  public Searches(Context context, Channels channels, LocalIndex index, Answers answers) {
    this.context = context;
    this.channels = channels;
    this.index = index;
    this.answers = answers;
    distances =
        new BoundedMap<>(MAX_MEASURED, context.stretched(MEASURED_TTL_NANOS), context::nanos);
    seen = new RecentIds(MAX_SEEN, SEEN_TTL_NANOS, context);
    stopped = new RecentIds(MAX_BRANCHES, SEEN_TTL_NANOS, context);
    leafAnswers =
        new LeafAnswers(
            context, channels, new BoundedMap<>(MAX_SEEN, SEEN_TTL_NANOS, context::nanos));
    lostLinks = new LostLinks(context, (run, present) -> tellAll(b -> b.onGone(run, present)));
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
    } else if (type == MessageType.NEARER) {
      onDistanceHeard(from, id, Wire.getVarint(body, Limits.NODES));
    } else if (type == MessageType.DISTANCES) {
      SearchDistance distance = distanceIn(id);
      if (distance != null) {
        distance.onDistances(from, body);
      }
    } else if (type == MessageType.STOP) {
      stopped.add(Hashes.of(id, from.run()));
      if (branch != null) {
        branch.onStop(from);
      }
    } else if (branch != null && (type != MessageType.MORE || branch.hasParent(from))) {
      onBranchMessage(branch, from, type, body);
    } else if (type == MessageType.PAGE) {
      sendStop(from, id);
    } else if (type == MessageType.MORE) {
      channels.send(from, end(id, Outcome.BROKEN).toBuffer());
    }
  }

  public void onLinkUp(Link link) {
    if (lostLinks.onLinkUp(link)) {
      tellAll(branch -> branch.onReturned(link));
    }
  }

  public void onLinkDown(Link link, Link.End end) {
    tellAll(branch -> branch.onLinkDown(link));
    lostLinks.onLinkDown(link, end);
  }

  /** Takes note that messages to or from the neighbour were lost. */
  public void onReset(Link link) {
    tellAll(
        branch -> {
          branch.onStop(link);
          branch.onEnd(link, Outcome.BROKEN, null);
        });
  }

  /** Tells whether distances are worth frames of their own: not under load, or among movers. */
  public boolean mayCorrectDistances() {
    return branches.size() <= MAX_BRANCHES_CORRECTED && !lostLinks.areFrequent();
  }

  public boolean hasSeenOneLately() {
    return distances.size() > 0;
  }

  public void trim() {
    distances.removeExpired();
  }

  /** Returns the root of a new search, which the caller starts. */
  Branch newRoot(Search search, Branch.Sink asker) {
    Branch root = new Branch(this, search, measure(search.id(), null, 0), asker);
    branches.put(search.id(), root);
    return root;
  }

  /** Returns a hash of this node and all that its searches wait for. */
  int neighborhood() {
    return channels.neighborhood() + (int) lostLinks.runs().stream().mapToLong(Hashes::mix).sum();
  }

  Collection<LocalIndex.Change> latestChanges() {
    return index.latestChanges();
  }

  @SuppressWarnings("EnumOrdinal") // The order of Outcome is part of the wire format.
  static MessageWriter end(long id, Outcome outcome) {
    return new MessageWriter(MessageType.END).int64(id).varint(outcome.ordinal());
  }

  void sendStop(Link to, long id) {
    channels.send(to, new MessageWriter(MessageType.STOP).int64(id).toBuffer());
  }

  boolean wasStopped(long id, Link by) {
    return stopped.contains(Hashes.of(id, by.run()));
  }

  void forget(long id) {
    branches.remove(id);
    // A leaf's answer may have been lost, so it must be ready to answer its parent again.
    if (leafAnswers.parentIn(id) == null) {
      seen.add(id);
    }
  }

  private SearchDistance measure(long id, @Nullable Link parent, int hops) {
    SearchDistance distance = new SearchDistance(this, id, parent, hops);
    distances.put(id, distance);
    return distance;
  }

  private @Nullable SearchDistance distanceIn(long id) {
    Branch branch = branches.get(id);
    return branch != null ? branch.distance : distances.get(id);
  }

  private void onDistanceHeard(Link from, long id, int theirHops) {
    SearchDistance distance = distanceIn(id);
    if (distance != null) {
      distance.onHeard(from, theirHops);
    }
  }

  private void tellAll(Consumer<Branch> news) {
    List.copyOf(branches.values()).forEach(news);
  }

  private void onBranchMessage(Branch branch, Link from, int type, ByteBuffer body) {
    switch (type) {
      case MessageType.ANSWER -> {
        if (body.getInt() == ShortRun.of(context.self().run())) {
          Coverage leaf = Coverage.read(body);
          List<Confirmation> confirmations = Confirmation.readAll(body);
          Origin origin = from.peer();
          if (origin != null && (body.hasRemaining() || !confirmations.isEmpty())) {
            branch.distance.addOrigin(origin.id().fingerprint());
          }
          branch.onPage(from, 0, confirmations, entries(branch, body));
          branch.onEnd(from, Outcome.WHOLE, leaf);
        } else {
          branch.onHeard(from, false);
        }
      }
      case MessageType.PAGE ->
          branch.onPage(from, body.remaining(), List.of(), entries(branch, body));
      case MessageType.CONFIRM -> branch.onPage(from, 0, Confirmation.readAll(body), List.of());
      case MessageType.ROLL -> branch.onRoll(from, Coverage.read(body));
      case MessageType.END -> {
        Outcome outcome = Outcome.values()[Wire.getVarint(body, Outcome.values().length - 1)];
        branch.onEnd(from, outcome, body.hasRemaining() ? Coverage.read(body) : null);
      }
      default -> branch.onMore(from, Wire.getVarint(body, Integer.MAX_VALUE));
    }
  }

  private List<Entry> entries(Branch branch, ByteBuffer body) {
    return MessageReader.entries(body, context, branch::markPartial);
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
    onDistanceHeard(from, id, hops - 1);
    Branch branch = branches.get(id);
    if (branch != null
        || seen.contains(id)
        || (type == MessageType.SEARCH_AGAIN && !parent.equals(from))) {
      if (again && (branch == null || !branch.hasParent(from))) {
        channels.send(from, end(id, Outcome.WHOLE).toBuffer());
      }
      if (branch != null) {
        branch.onHeard(from, fromChild);
      }
    } else if (again || (!wasLeaf && from.loss() <= MAX_PARENT_LOSS)) {
      Search search = Search.read(id, body);
      if (branches.size() >= MAX_BRANCHES || heldEntries >= MAX_HELD) {
        channels.send(from, end(id, Outcome.REFUSED).toBuffer());
        return;
      }
      if (search.proof() == Search.Proof.CHECKSUM && lostLinks.areFrequent()) {
        // Among moving nodes the checksum is sure to fail, and only after a long wait.
        seen.add(id);
        channels.send(from, end(id, Outcome.BROKEN).toBuffer());
        return;
      }
      if (!wasLeaf && search.proof() != Search.Proof.NONE) {
        answers.onJoined(id, search.query(), parent);
      }
      SearchDistance distance = measure(id, parent, hops);
      Branch child = new Branch(this, search, distance, new Uplink(this, search, parent, distance));
      branches.put(id, child);
      boolean isLeaf = wasLeaf || neighborhood == neighborhood();
      child.start(
          isLeaf,
          isLeaf
              && type != MessageType.SEARCH_AGAIN
              && parent.revision() > 0
              && Crowd.isCrowded(context));
    }
  }
}
