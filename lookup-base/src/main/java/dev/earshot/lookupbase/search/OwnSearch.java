package dev.earshot.lookupbase.search;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.lookupbase.search.Found.Verdict;
import dev.earshot.lookupbase.search.Search.Proof;
import dev.earshot.lookupbase.search.Searches.Outcome;
import dev.earshot.spi.Context;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.Backoff;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A search of this node's. It is repeated, with a stronger proof, until nobody is missed. */
final class OwnSearch implements Branch.Sink {
  /** What follows the search. */
  interface Listener {
    void onAttempt();

    /** Tells whether the checksum held, and so is likely to suffice next time. */
    void onChecksum(boolean holds);

    void onEntry(Entry entry);

    void onEnd(Found found);
  }

  private static final int MAX_ATTEMPTS = 5;
  private static final Backoff RETRY_PAUSE =
      new Backoff(MILLISECONDS.toNanos(200), SECONDS.toNanos(2), 1.6);

  /** An attempt that brings nothing new for this long, or so many beacon intervals, is given up. */
  private static final long STALL_NANOS = SECONDS.toNanos(60);

  private static final int STALL_BEACONS = 8;
  private static final int STALL_ROUNDS = 512;

  /** Every node repeats each digest, so a smaller answer is cheaper to fetch again. */
  private static final int MIN_CONFIRMED_BYTES = 128;

  /** What a SEARCH holds besides the query and the digests, with room for a REPEAT's names. */
  private static final int OTHER_BYTES = 80;

  private final Searches searches;
  private final Context context;
  private final Query query;
  private final Listener listener;
  private final Alarm stall;
  private final Map<Long, Entry> found = new LinkedHashMap<>();
  private List<List<Entry>> held = List.of();
  private Subscription current = () -> {};
  private Proof proof = Proof.NONE;
  private long id;
  private long beganAt;
  private long progressAt;
  private int attempts;

  OwnSearch(Searches searches, Query query, Listener listener) {
    this.searches = searches;
    this.query = query;
    this.listener = listener;
    context = searches.context;
    stall = new Alarm(context, this::checkProgress);
  }

  /** Begins at once. Origins whose offers are among the known ones only confirm them. */
  void start(Proof first, Collection<Entry> known) {
    proof = query.hops().isPresent() ? Proof.NONE : first;
    attempt(known);
  }

  /** Returns the entries of the present attempt. */
  List<Entry> foundSoFar() {
    return List.copyOf(found.values());
  }

  void stop() {
    stall.cancel();
    current.close();
  }

  @Override
  public void onEntry(Entry entry) {
    Entry before = found.get(entry.id());
    if (before == null && found.size() > Results.MAX_MATCHES) {
      end(Verdict.REFUSED);
      return;
    }
    if (before == null) {
      progressAt = context.nanos();
    }
    if (before == null || !before.authoritative()) {
      found.put(entry.id(), entry);
    }
    listener.onEntry(entry);
  }

  @Override
  public void onConfirmation(Confirmation confirmation) {
    for (Entry entry : held.get(confirmation.place())) {
      if (!confirmation.withdrawn().contains(entry.id())) {
        Entry confirmed = entry.confirmed(context.nanos());
        searches.answers.onPassing(confirmed);
        onEntry(confirmed);
      }
    }
  }

  @Override
  public void onEnd(Outcome outcome, Coverage coverage) {
    stall.cancel();
    boolean isProven = proof != Proof.NONE && !coverage.isUnproven();
    listener.onChecksum(!isProven || coverage.checksumHolds());
    if (isProven
        ? coverage.leavesNobodyOut()
        : outcome == Outcome.WHOLE && proof != Proof.QUICK_ROLL_CALL) {
      end(coverage.isPartial() ? Verdict.INCOMPLETE : Verdict.COMPLETE);
    } else if (attempts < MAX_ATTEMPTS) {
      proof = nextProof(isProven);
      long pause = RETRY_PAUSE.delayNanos(attempts - 1) + attempts * context.roundNanos();
      current = context.after(pause, () -> attempt(foundSoFar()));
    } else {
      end(outcome == Outcome.REFUSED ? Verdict.REFUSED : Verdict.INCOMPLETE);
    }
  }

  private Proof nextProof(boolean wasProven) {
    if (!wasProven) {
      return proof == Proof.NONE ? Proof.NONE : Proof.CHECKSUM;
    }
    return proof == Proof.CHECKSUM ? Proof.QUICK_ROLL_CALL : Proof.ROLL_CALL;
  }

  private void attempt(Collection<Entry> known) {
    attempts++;
    listener.onAttempt();
    held = proof == Proof.NONE ? List.of() : worthConfirming(known);
    found.clear();
    id = context.random().nextLong();
    beganAt = progressAt = context.nanos();
    List<Long> digests = held.stream().map(Entry::digestOf).toList();
    Branch root = searches.newRoot(new Search(id, query, proof, digests), this);
    current = root::stop;
    stall.within(stallNanos());
    root.start(false, false);
  }

  /** Returns the largest answers of other origins, as many as the search has room to name. */
  private List<List<Entry>> worthConfirming(Collection<Entry> known) {
    int room = context.maxFrame() - OTHER_BYTES - new MessageWriter().query(query).size();
    record Answer(List<Entry> entries, long bytes) {}
    return known.stream()
        .filter(entry -> !entry.origin().equals(context.self()))
        .collect(groupingBy(Entry::origin, LinkedHashMap::new, toList()))
        .values()
        .stream()
        .map(entries -> new Answer(entries, entries.stream().mapToLong(Entry::size).sum()))
        .filter(answer -> answer.bytes() >= MIN_CONFIRMED_BYTES)
        .sorted(Comparator.comparingLong(answer -> -answer.bytes()))
        .limit(Math.max(0, Math.min(Search.MAX_HELD, room / Long.BYTES)))
        .map(Answer::entries)
        .toList();
  }

  private void checkProgress() {
    long left = progressAt + stallNanos() - context.nanos();
    if (left > 0) {
      stall.within(left);
    } else {
      end(Verdict.INCOMPLETE);
    }
  }

  private long stallNanos() {
    return Math.max(STALL_NANOS, STALL_BEACONS * context.beaconInterval().toNanos())
        + STALL_ROUNDS * context.roundNanos();
  }

  private void end(Verdict verdict) {
    stop();
    listener.onEnd(new Found(id, beganAt, foundSoFar(), verdict));
  }
}
