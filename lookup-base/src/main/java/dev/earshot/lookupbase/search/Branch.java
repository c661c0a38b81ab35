package dev.earshot.lookupbase.search;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Query;
import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.lookupbase.channel.MessageType;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.lookupbase.search.Searches.Outcome;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.mesh.Crowd;
import dev.earshot.toolkit.time.Backoff;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.ShortRun;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One node's part in one exhaustive search.
 *
 * <p>Answers go up in pages, on credit. A parent gives a child more only when it has passed on what
 * it holds, so a relay keeps little, however large the result and however slow the way ahead.
 */
final class Branch {
  /** Where the root of the tree delivers. */
  interface Asker {
    void onEntry(Entry entry);

    void onEnd(Outcome outcome);
  }

  private static final int PAGE_BYTES = 4 << 10;
  private static final int CREDIT_BYTES = 32 << 10;
  private static final int MAX_COPIES_NOTED = 4_096;
  private static final int CHECK_ROUNDS = 6;
  private static final int MAX_CHECK_ROUNDS = 64;
  private static final int PARENT_TIMEOUT_ROUNDS = 1_024;
  private static final int MAX_BACKOFF = 64;
  private static final int MIN_ASKED_BY_MULTICAST = 3;
  private static final int MAX_REPEATS = 4;

  private static final int MAX_DEFERRALS = 2;

  /** How often a child that takes long is checked for life, which also shows it its parent's. */
  private static final long CHECK_INTERVAL_NANOS = MILLISECONDS.toNanos(500);

  /** A branch whose parent has said nothing for so long is dropped. */
  private static final long PARENT_TIMEOUT_NANOS = SECONDS.toNanos(60);

  private final Searches searches;
  private final Context context;
  private final Channels channels;
  private final long id;
  private final Query query;
  private final int hops;
  private final long startedAt;
  private final @Nullable Link parent;
  private final @Nullable Asker asker;
  private final SendAlarm alarm;

  /** Neighbours that may or may not be children. */
  private final Set<Link> unheard = new LinkedHashSet<>();

  /** The children, with the bytes that each has sent since it last got credit. */
  private final Map<Link, Integer> children = new LinkedHashMap<>();

  private final ArrayDeque<Entry> held = new ArrayDeque<>(4);
  private final Set<Long> copiesPassed = new HashSet<>();
  private long credit = CREDIT_BYTES;
  private long parentHeardAt;
  private Outcome outcome = Outcome.WHOLE;
  private boolean answersAreComing;
  private int deferrals;
  private int repeats;
  private int checks;
  private boolean mayMulticast;
  private boolean askedAgain;
  private boolean answered;
  private boolean over;

  /** Creates a branch with a parent, or the root, which has an asker. */
  Branch(
      Searches searches,
      long id,
      Query query,
      int hops,
      @Nullable Link parent,
      @Nullable Asker asker) {
    this.searches = searches;
    this.id = id;
    this.query = query;
    this.hops = hops;
    this.parent = parent;
    this.asker = asker;
    context = searches.context;
    channels = searches.channels;
    alarm = new SendAlarm(context, Priority.NORMAL, this::check);
    startedAt = parentHeardAt = context.nanos();
  }

  /**
   * Answers the search, and passes it on if this node reaches others than its parent does. A leaf
   * may multicast an answer that it has at once.
   */
  void start(boolean reachesOthers, boolean mayMulticast) {
    this.mayMulticast = mayMulticast;
    long wait = checkIntervalNanos();
    if (reachesOthers && hops < Math.min(Limits.NODES, query.hops().orElse(Limits.NODES))) {
      for (Link link : context.links()) {
        if (!hasParent(link) && !channels.isSilent(link)) {
          unheard.add(link);
        }
      }
      if (!unheard.isEmpty()) {
        wait = channels.multicast(search(MessageType.SEARCH)) ? channels.timeoutNanos(unheard) : 0;
      }
    }
    alarm.within(wait);
    searches.answers.find(
        query,
        parent == null,
        entries -> {
          answered = true;
          entries.forEach(this::take);
          advance();
        });
    this.mayMulticast = false;
  }

  boolean hasParent(Link link) {
    return link.equals(parent);
  }

  void onHeard(Link neighbor, boolean isChild) {
    if (unheard.remove(neighbor) && isChild) {
      children.put(neighbor, 0);
    }
    advance();
  }

  void onPage(Link from, int bytes, List<Entry> entries) {
    Wire.require(!hasParent(from), "page from the parent");
    int sent = children.getOrDefault(from, 0);
    Wire.require(sent <= CREDIT_BYTES, "page without credit");
    unheard.remove(from);
    children.put(from, sent + bytes);
    for (Entry entry : entries) {
      searches.answers.onPassing(entry);
      take(entry);
    }
    advance();
  }

  /** Takes the whole answer of a leaf. */
  void onAnswer(Link from, List<Entry> entries) {
    onPage(from, 0, entries);
    onEnd(from, Outcome.WHOLE);
  }

  void onEnd(Link from, Outcome theirs) {
    answersAreComing = Crowd.isCrowded(context);
    boolean awaited = unheard.remove(from);
    if ((children.remove(from) != null || awaited) && theirs.compareTo(outcome) > 0) {
      outcome = theirs;
    }
    advance();
  }

  void onMore(Link from, int bytes) {
    if (hasParent(from)) {
      credit = Math.min(CREDIT_BYTES, credit + bytes);
      parentHeardAt = context.nanos();
      advance();
    }
  }

  void onStop(Link from) {
    if (hasParent(from)) {
      stop();
    }
  }

  /** A neighbour that has gone without ever joining the tree leaves it whole. */
  void giveUpOn(Link neighbor, boolean gone) {
    onEnd(neighbor, gone && !children.containsKey(neighbor) ? Outcome.WHOLE : Outcome.BROKEN);
  }

  /** Ends this branch and those below it, without a word to the parent. */
  void stop() {
    if (!over) {
      over = true;
      alarm.cancel();
      searches.forget(id);
      searches.heldEntries -= held.size();
      children.keySet().forEach(child -> searches.sendStop(child, id));
    }
  }

  private void take(Entry entry) {
    if (over || (!entry.authoritative() && isPassedAlready(entry))) {
      return;
    }
    if (asker != null) {
      asker.onEntry(entry);
    } else {
      held.add(entry);
      searches.heldEntries++;
    }
  }

  /** Many caches hold the same copy. The asker drops the repeats that are too many to note here. */
  private boolean isPassedAlready(Entry copy) {
    return copiesPassed.size() < MAX_COPIES_NOTED
        ? !copiesPassed.add(copy.id())
        : copiesPassed.contains(copy.id());
  }

  private void advance() {
    if (over) {
      return;
    }
    if (mayMulticast && parent != null && searches.leafAnswers.offer(id, parent, held)) {
      stop();
      return;
    }
    while (parent != null && credit > 0 && !held.isEmpty()) {
      sendPage(parent);
    }
    if (!held.isEmpty()) {
      return;
    }
    if (answered && unheard.isEmpty() && children.isEmpty()) {
      stop();
      if (parent != null) {
        searches.sendEnd(parent, id, outcome);
      } else if (asker != null) {
        asker.onEnd(outcome);
      }
      return;
    }
    for (Map.Entry<Link, Integer> child : children.entrySet()) {
      if (child.getValue() >= CREDIT_BYTES / 2) {
        sendMore(child.getKey(), child.setValue(0));
      }
    }
  }

  private void sendPage(Link to) {
    MessageWriter page = new MessageWriter(MessageType.PAGE).int64(id);
    int header = page.size();
    while (page.size() < PAGE_BYTES && !held.isEmpty()) {
      page.entry(held.remove(), context.nanos());
      searches.heldEntries--;
    }
    credit -= page.size() - header;
    channels.send(to, page.toBuffer());
  }

  private void sendMore(Link to, int bytes) {
    channels.send(to, new MessageWriter(MessageType.MORE).int64(id).varint(bytes).toBuffer());
  }

  private void check() {
    if (parent != null && context.nanos() - parentHeardAt > parentTimeoutNanos()) {
      stop();
      return;
    }
    checks += askedAgain ? 1 : 0;
    alarm.within(checkIntervalNanos());
    // Children hear nothing from this node meanwhile, and must not take it for gone.
    boolean mayWait =
        !askedAgain
            && context.nanos() - startedAt
                < PARENT_TIMEOUT_NANOS / 4 + MAX_CHECK_ROUNDS * context.roundNanos();
    if (mayWait && answersAreComing && context.roundNanos() > 0 && deferrals++ < MAX_DEFERRALS) {
      // Those that have not answered are more likely waiting for their turn than lost.
      answersAreComing = false;
      return;
    }
    deferrals = 0;
    if (mayWait && repeatToCrowd()) {
      alarm.within(
          new Backoff(channels.timeoutNanos(unheard), checkIntervalNanos(), 1.5)
              .delayNanos(repeats - 1));
      return;
    }
    if (!askedAgain) {
      askedAgain = true;

      ByteBuffer search = search(MessageType.SEARCH_AGAIN);
      unheard.forEach(neighbor -> channels.send(neighbor, search));
      return;
    }
    for (Set<Link> awaited : List.of(unheard, children.keySet())) {
      awaited.stream()
          .filter(link -> channels.backlog(link) == 0)
          .forEach(link -> sendMore(link, 0));
    }
  }

  /** Asks the unheard neighbours again in one multicast, for as long as that is worth it. */
  private boolean repeatToCrowd() {
    int room = (context.maxFrame() - search(MessageType.SEARCH).remaining() - 2) / Integer.BYTES;
    List<Link> asked =
        unheard.stream().filter(link -> link.revision() > 0).limit(Math.max(0, room)).toList();
    if (!Crowd.isCrowded(context)
        || asked.size() < MIN_ASKED_BY_MULTICAST
        || repeats++ >= MAX_REPEATS) {
      return false;
    }
    MessageWriter out = new MessageWriter(MessageType.REPEAT).int64(id).varint(asked.size());
    asked.forEach(link -> out.int32(ShortRun.of(link.run())));
    return channels.multicast(withQuery(out));
  }

  private long parentTimeoutNanos() {
    return PARENT_TIMEOUT_NANOS + PARENT_TIMEOUT_ROUNDS * context.roundNanos();
  }

  private long checkIntervalNanos() {
    long rounds = CHECK_ROUNDS * context.roundNanos();
    long backedOff = new Backoff(rounds, MAX_BACKOFF * rounds, 4).delayNanos(checks);
    return Math.min(
        PARENT_TIMEOUT_NANOS / 4 + MAX_CHECK_ROUNDS * context.roundNanos(),
        CHECK_INTERVAL_NANOS + backedOff);
  }

  private ByteBuffer search(int type) {
    return withQuery(new MessageWriter(type).int64(id));
  }

  private ByteBuffer withQuery(MessageWriter out) {
    return out.int32(ShortRun.of(parent == null ? context.self().run() : parent.run()))
        .int32(channels.neighborhood())
        .varint(hops)
        .query(query)
        .toBuffer();
  }
}
