package dev.earshot.lookupbase.search;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.lookupbase.search.Attempts.Attempt;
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

    /** Tells which proof is likely to suffice next time. */
    void onAdvice(Proof proof);

    void onEntry(Entry entry);

    void onEnd(Found found);
  }

  private static final int MAX_ATTEMPTS = 8;
  private static final int MAX_UNPROVEN_ATTEMPTS = 3;
  private static final long QUIET_NANOS = MILLISECONDS.toNanos(500);
  private static final int QUIET_TIMEOUTS = 4;
  private static final Backoff RETRY_PAUSE =
      new Backoff(MILLISECONDS.toNanos(100), SECONDS.toNanos(2), 1.6);

  /** An attempt that brings nothing new for this long, or so many beacon intervals, is given up. */
  private static final long STALL_NANOS = SECONDS.toNanos(120);

  private static final int STALL_BEACONS = 8;
  private static final int STALL_TIMEOUTS = 16;
  private static final int STALL_ROUNDS = 512;

  /** Every node repeats each digest, so a smaller answer is cheaper to fetch again. */
  private static final int MIN_CONFIRMED_BYTES = 128;

  /** What a SEARCH holds besides the query and the digests, with room for a REPEAT's names. */
  private static final int OTHER_BYTES = 80;

  private final Searches searches;
  private final Context context;
  private final Query query;
  private final Listener listener;
  private final Alarm watchdog;
  private final Attempts attempts = new Attempts();
  private List<List<Entry>> held = List.of();
  private Subscription current = () -> {};
  private int covered;
  private long progressAt;
  private boolean beganAmongSleepers;

  OwnSearch(Searches searches, Query query, Listener listener) {
    this.searches = searches;
    this.query = query;
    this.listener = listener;
    context = searches.context;
    watchdog = new Alarm(context, this::checkProgress);
  }

  /** Begins at once. Origins whose offers are among the known ones only confirm them. */
  void start(Proof first, Collection<Entry> known) {
    beganAmongSleepers = context.isAnyAsleep();
    attempt(query.hops().isPresent() ? Proof.NONE : first, known);
  }

  /** Returns the entries of all its attempts. */
  List<Entry> foundSoFar() {
    return attempts.entries(attempts.count());
  }

  void stop() {
    watchdog.cancel();
    current.close();
  }

  @Override
  public void onEntry(Entry entry) {
    Map<Long, Entry> found = attempts.latest().entries();
    Entry before = found.get(entry.id());
    if (before == null && found.size() > Results.MAX_MATCHES) {
      giveUp(Verdict.REFUSED);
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
  public Coverage coverage() {
    return attempts.latest().coverage();
  }

  @Override
  public void onRoll() {
    Found result = attempts.ifRollCallIsWhole();
    if (result != null) {
      end(result);
      return;
    }
    if (coverage().size() > covered) {
      covered = coverage().size();
      progressAt = context.nanos();
    }
    watchdog.within(patienceNanos());
  }

  /** Without a proof there is only each node's word that it has lost no child. */
  @Override
  public void onEnd(Outcome outcome) {
    Attempt last = attempts.latest();
    if (last.isProven() ? coverage().leavesNobodyOut() : outcome == Outcome.WHOLE) {
      end(attempts.whole(1));
    } else if (attempts.count() < (last.isProven() ? MAX_ATTEMPTS : MAX_UNPROVEN_ATTEMPTS)) {
      retry();
    } else {
      giveUp(outcome == Outcome.REFUSED ? Verdict.REFUSED : Verdict.INCOMPLETE);
    }
  }

  private void retry() {
    stop();
    int made = attempts.count();
    Proof proof = query.hops().isPresent() ? Proof.NONE : Proof.ROLL_CALL;
    long pause = RETRY_PAUSE.delayNanos(made - 1) + made * context.roundNanos();
    current = context.after(pause, () -> attempt(proof, foundSoFar()));
  }

  private void attempt(Proof proof, Collection<Entry> known) {
    listener.onAttempt();
    held = proof == Proof.NONE ? List.of() : worthConfirming(known);
    List<Long> digests = held.stream().map(Entry::digestOf).toList();
    Search search = new Search(context.random().nextLong(), query, proof, digests);
    progressAt = context.nanos();
    covered = 0;
    attempts.add(new Attempt(search, progressAt));
    Branch root = searches.newRoot(search, this);
    current = root::stop;
    watchdog.within(stallNanos());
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
    long quiet = context.nanos() - progressAt;
    if (quiet < patienceNanos()) {
      watchdog.within(patienceNanos() - quiet);
    } else if (quiet < stallNanos()) {
      retry();
    } else {
      giveUp(Verdict.INCOMPLETE);
    }
  }

  /** Among moving nodes a roll call that has stopped growing has most likely lost a branch. */
  private long patienceNanos() {
    if (!attempts.latest().isRollCall()
        || !coverage().isMoving()
        || attempts.count() >= MAX_ATTEMPTS) {
      return stallNanos();
    }
    long first = QUIET_NANOS + QUIET_TIMEOUTS * searches.channels.timeoutNanos(context.links());
    return new Backoff(first, stallNanos(), 1.5).delayNanos(attempts.count() - 1);
  }

  private long stallNanos() {
    return Math.max(STALL_NANOS, STALL_BEACONS * context.beaconInterval().toNanos())
        + STALL_TIMEOUTS * searches.channels.timeoutNanos(context.links())
        + STALL_ROUNDS * context.roundNanos();
  }

  private void giveUp(Verdict verdict) {
    end(attempts.found(attempts.count(), verdict));
  }

  private void end(Found result) {
    stop();
    if (attempts.latest().search().proof() != Proof.NONE) {
      boolean suffices = !attempts.latest().isProven() || coverage().checksumHolds();
      listener.onAdvice(suffices && !coverage().isMoving() ? Proof.CHECKSUM : Proof.ROLL_CALL);
    }
    listener.onEnd(beganAmongSleepers || context.isAnyAsleep() ? result.withoutSleepers() : result);
  }
}
