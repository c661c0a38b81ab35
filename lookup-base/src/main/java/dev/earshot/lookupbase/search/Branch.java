package dev.earshot.lookupbase.search;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.lookupbase.channel.MessageType;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.lookupbase.search.Searches.Outcome;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Backoff;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.Wire;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One node's part in one exhaustive search. It waits for each neighbour to answer or be gone. */
final class Branch {
  /** Where a branch delivers: the way to its parent, or the asker. */
  interface Sink {
    void onEntry(Entry entry);

    void onConfirmation(Confirmation confirmation);

    /** Returns the coverage of the branch so far, which the branch adds to. */
    Coverage coverage();

    /** Tells that a roll call has grown. */
    void onRoll();

    void onEnd(Outcome outcome);
  }

  private static final int MAX_COPIES_NOTED = 4_096;
  private static final int CHECK_ROUNDS = 6;
  private static final int MAX_CHECK_ROUNDS = 1_024;

  /** How often a child that takes long is checked for life, which also shows it its parent's. */
  private static final long CHECK_INTERVAL_NANOS = MILLISECONDS.toNanos(500);

  /** A branch whose parent has said nothing for so long is dropped, since its STOP was lost. */
  private static final long PARENT_TIMEOUT_NANOS = MINUTES.toNanos(30);

  /** A child of revision 0 drops its branch after four times this. */
  private static final long MAX_SILENCE_NANOS = SECONDS.toNanos(15);

  private static final int MAX_SILENCE_ROUNDS = 64;

  final SearchDistance distance;

  private final Search search;
  private final Coverage coverage;
  private final Searches searches;
  private final Context context;
  private final Channels channels;
  private final long startedAt;
  private final Sink sink;
  private final @Nullable Uplink uplink;
  private final SendAlarm alarm;
  private final Unheard unheard;

  /** The children, with the bytes that each has sent since it last got credit. */
  private final Map<Link, Integer> children = new LinkedHashMap<>();

  /** A leaf may answer twice, and must count once. */
  private final Set<Link> endedChildren = new HashSet<>();

  /** The runs of the neighbours that the coverage accounts for. */
  private final Set<Long> neighbors = new LinkedHashSet<>();

  /** The awaited ones among the {@link LostLinks}. */
  private final Set<Long> lost = new HashSet<>();

  /** These are never excused, since the answers of others may have gone with them. */
  private final Set<Long> lostChildren = new HashSet<>();

  private final Set<Long> copiesPassed = new HashSet<>();
  private final BitSet confirmed = new BitSet(0);
  private Outcome outcome = Outcome.WHOLE;
  private int checks;
  private boolean isLeaf;
  private boolean mayMulticast;
  private boolean answered;
  private boolean accounted;
  private boolean over;

  Branch(Searches searches, Search search, SearchDistance distance, Sink sink) {
    this.searches = searches;
    this.search = search;
    this.distance = distance;
    this.sink = sink;
    uplink = sink instanceof Uplink toParent ? toParent : null;
    context = searches.context;
    channels = searches.channels;
    coverage = sink.coverage();
    unheard =
        new Unheard(
            searches,
            search,
            uplink == null ? context.self().run() : uplink.parent.run(),
            distance);
    alarm = new SendAlarm(context, Priority.NORMAL, this::check);
    startedAt = context.nanos();
  }

  /**
   * Answers the search, and passes it on unless this node is a leaf, which reaches no others than
   * its parent does. A leaf may multicast an answer that it has at once.
   */
  void start(boolean isLeaf, boolean mayMulticast) {
    this.isLeaf = isLeaf;
    this.mayMulticast = mayMulticast;
    boolean passesOn =
        !isLeaf
            && distance.hops() < Math.min(Limits.NODES, search.query().hops().orElse(Limits.NODES));
    for (Link link : context.links()) {
      neighbors.add(link.run());
      if (link.revision() == 0) {
        coverage.markUnproven();
      }
      if (passesOn && !hasParent(link)) {
        unheard.links.add(link);
      }
    }
    if (searches.lostLinks.areFrequent()) {
      coverage.markMoving();
    }
    neighbors.addAll(searches.lostLinks.runs());
    if (passesOn) {
      lost.addAll(searches.lostLinks.runs());
    }
    alarm.within(unheard.links.isEmpty() ? checkIntervalNanos() : unheard.ask());
    searches.answers.find(search.query(), uplink == null, this::onOwnAnswer, coverage::markPartial);
    this.mayMulticast = false;
  }

  void markPartial() {
    coverage.markPartial();
  }

  boolean hasParent(Link link) {
    return uplink != null && link.equals(uplink.parent);
  }

  void onHeard(Link neighbor, boolean isChild) {
    if (unheard.links.remove(neighbor) && isChild) {
      children.put(neighbor, 0);
    }
    advance();
  }

  void onPage(Link from, int bytes, List<Confirmation> confirmations, List<Entry> entries) {
    Wire.require(!hasParent(from), "page from the parent");
    if (endedChildren.contains(from)) {
      return;
    }
    int sent = children.getOrDefault(from, 0);
    Wire.require(bytes == 0 || sent <= Uplink.CREDIT_BYTES, "page without credit");
    unheard.links.remove(from);
    children.put(from, sent + bytes);
    confirmations.forEach(this::take);
    for (Entry entry : entries) {
      searches.answers.onPassing(entry);
      take(entry);
    }
    advance();
  }

  void onRoll(Link from, Coverage news) {
    onPage(from, 0, List.of(), List.of());
    if (children.containsKey(from)) {
      coverage.add(news);
      onCovered();
      advance();
    }
  }

  /** Takes a neighbour's last word. It has a coverage if the neighbour was a child. */
  void onEnd(Link from, Outcome theirs, @Nullable Coverage subtree) {
    unheard.onAnswer();
    if (stopAwaiting(from)) {
      worsen(theirs);
      if (subtree != null) {
        endedChildren.add(from);
        neighbors.add(from.run());
        coverage.add(subtree);
        onCovered();
      }
    }
    advance();
  }

  void onMore(Link from, int bytes) {
    if (uplink != null && hasParent(from)) {
      uplink.onCredit(bytes);
      advance();
    }
  }

  void onStop(Link from) {
    if (hasParent(from)) {
      stop();
    }
  }

  void onLinkDown(Link link) {
    onStop(link);
    if (children.containsKey(link)) {
      worsen(Outcome.BROKEN);
      lostChildren.add(link.run());
    }
    if (stopAwaiting(link)) {
      lost.add(link.run());
    }
    advance();
  }

  void onReturned(Link link) {
    if (!over && lost.remove(link.run())) {
      unheard.addLate(link);
    }
  }

  /** A neighbour that presence still shows must be reached in another way, or by another search. */
  void onGone(long run, boolean isStillPresent) {
    if (!isStillPresent && !lostChildren.contains(run) && neighbors.remove(run) && isRollCall()) {
      coverage.excuse(run);
      onCovered();
    }
    worsen(lost.remove(run) && isStillPresent ? Outcome.BROKEN : Outcome.WHOLE);
    advance();
  }

  /** Ends this branch and those below it, without a word to the parent. */
  void stop() {
    if (!over) {
      over = true;
      alarm.cancel();
      searches.forget(search.id());
      if (uplink != null) {
        uplink.close();
      }
      children.keySet().forEach(child -> searches.sendStop(child, search.id()));
      unheard.links.clear();
      children.clear();
    }
  }

  private boolean stopAwaiting(Link link) {
    boolean wasUnheard = unheard.links.remove(link);
    return children.remove(link) != null || wasUnheard;
  }

  private void worsen(Outcome other) {
    outcome = other.compareTo(outcome) > 0 ? other : outcome;
  }

  private void onOwnAnswer(List<Entry> entries) {
    answered = true;
    List<Entry> own = entries.stream().filter(Entry::authoritative).toList();
    if (!own.isEmpty()) {
      distance.addOrigin(context.self().id().fingerprint());
    }
    Confirmation.Difference difference =
        uplink == null ? null : Confirmation.differenceTo(search, own, searches.latestChanges());
    if (difference == null) {
      entries.forEach(this::take);
    } else {
      take(difference.confirmation());
      difference.added().forEach(this::take);
      entries.stream().filter(entry -> !entry.authoritative()).forEach(this::take);
    }
    if (isRollCall()) {
      addThisNode();
      onCovered();
    }
    advance();
  }

  private void take(Confirmation confirmation) {
    Wire.require(confirmation.place() < search.held().size(), "confirms what nobody holds");
    if (!over && !confirmed.get(confirmation.place())) {
      confirmed.set(confirmation.place());
      sink.onConfirmation(confirmation);
    }
  }

  private void take(Entry entry) {
    if (!over && (entry.authoritative() || !isPassedAlready(entry))) {
      sink.onEntry(entry);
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
    if (mayMulticast && answered) {
      addThisNode();
    }
    if (mayMulticast && answered && uplink != null && uplink.multicast()) {
      stop();
    } else if (uplink == null || uplink.flush()) {
      if (answered && unheard.links.isEmpty() && children.isEmpty() && lost.isEmpty()) {
        stop();
        addThisNode();
        sink.onEnd(outcome);
      } else {
        giveCredit();
      }
    }
  }

  private boolean isRollCall() {
    return search.proof() == Search.Proof.ROLL_CALL;
  }

  /** Nothing is reported ahead of this node itself, or its neighbours would seem not to exist. */
  private void onCovered() {
    if (!over && answered && isRollCall()) {
      sink.onRoll();
    }
  }

  private void addThisNode() {
    if (!accounted) {
      accounted = true;
      coverage.addNode(context.self().run(), neighbors, isLeaf);
    }
  }

  private void giveCredit() {
    for (Map.Entry<Link, Integer> child : children.entrySet()) {
      if (child.getValue() >= Uplink.CREDIT_BYTES / 2) {
        sendMore(child.getKey(), child.setValue(0));
      }
    }
  }

  private void sendMore(Link to, int bytes) {
    channels.send(
        to,
        new MessageWriter(MessageType.MORE).int64(search.id()).varint(bytes).toBuffer(),
        () -> children.containsKey(to) || unheard.links.contains(to));
  }

  private void check() {
    if (uplink != null && uplink.silenceNanos() > PARENT_TIMEOUT_NANOS) {
      stop();
    } else if (unheard.wereAskedReliably()) {
      checks++;
      alarm.within(checkIntervalNanos());
      for (Set<Link> awaited : List.of(unheard.links, children.keySet())) {
        awaited.stream().filter(link -> channels.isIdle(link)).forEach(link -> sendMore(link, 0));
      }
    } else {
      // Children hear nothing from this node meanwhile, and must not take it for gone.
      boolean mayTakeTime = context.nanos() - startedAt < longestSilenceNanos();
      alarm.within(unheard.askAgain(mayTakeTime, checkIntervalNanos()));
    }
  }

  private long longestSilenceNanos() {
    return MAX_SILENCE_NANOS + MAX_SILENCE_ROUNDS * context.roundNanos();
  }

  private long checkIntervalNanos() {
    long round = context.roundNanos();
    long backedOff =
        new Backoff(CHECK_ROUNDS * round, MAX_CHECK_ROUNDS * round, 4).delayNanos(checks);
    return Math.min(
        coverage.isUnproven() ? longestSilenceNanos() : PARENT_TIMEOUT_NANOS / 4,
        CHECK_INTERVAL_NANOS + backedOff);
  }
}
