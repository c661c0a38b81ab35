package dev.earshot.lookupbase.search;

import dev.earshot.lookupbase.channel.MessageType;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.lookupbase.search.Searches.Outcome;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Alarm;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;

/**
 * Passes a branch's answers to its parent, in pages and on credit. A parent gives more only when it
 * has passed on what it holds, so a relay keeps little, however large the result and however slow
 * the way ahead.
 */
final class Uplink implements Branch.Sink {
  static final int CREDIT_BYTES = 32 << 10;
  private static final int PAGE_BYTES = 4 << 10;

  final Link parent;

  private final Searches searches;
  private final long id;
  private final SearchDistance distance;
  private final ArrayDeque<Entry> held = new ArrayDeque<>(4);
  private final List<Confirmation> confirmations = new ArrayList<>(0);
  private final Coverage coverage;
  private final Coverage told;
  private final Alarm rollTimer;
  private boolean owesRoll;
  private long credit = CREDIT_BYTES;
  private long heardAt;

  Uplink(Searches searches, Search search, Link parent, SearchDistance distance) {
    this.distance = distance;
    this.searches = searches;
    id = search.id();
    coverage = new Coverage(search.proof() == Search.Proof.ROLL_CALL);
    told = new Coverage(search.proof() == Search.Proof.ROLL_CALL);
    rollTimer = new Alarm(searches.context, this::sendRoll);
    this.parent = parent;
    heardAt = searches.context.nanos();
  }

  @Override
  public void onEntry(Entry entry) {
    held.add(entry);
    searches.heldEntries++;
  }

  @Override
  public void onConfirmation(Confirmation confirmation) {
    confirmations.add(confirmation);
  }

  @Override
  public Coverage coverage() {
    return coverage;
  }

  @Override
  public void onRoll() {
    owesRoll = true;
  }

  @Override
  public void onEnd(Outcome outcome) {
    send(coverage.newsTo(told).write(Searches.end(id, outcome)));
  }

  void onCredit(int bytes) {
    credit = Math.min(CREDIT_BYTES, credit + bytes);
    heardAt = searches.context.nanos();
  }

  long silenceNanos() {
    return searches.context.nanos() - heardAt;
  }

  /** Hands all that it holds to {@link LeafAnswers}, and tells whether that took it. */
  boolean multicast() {
    return searches.leafAnswers.offer(
        id,
        new LeafAnswers.Answer(parent, coverage, List.copyOf(confirmations), List.copyOf(held)));
  }

  /** Sends what the credit allows, and tells whether that was all. */
  boolean flush() {
    if (!confirmations.isEmpty()) {
      MessageWriter out = new MessageWriter(MessageType.CONFIRM).int64(id);
      send(Confirmation.writeAll(out, confirmations));
      confirmations.clear();
    }
    while (credit > 0 && !held.isEmpty()) {
      MessageWriter page = new MessageWriter(MessageType.PAGE).int64(id);
      int header = page.size();
      while (page.size() < PAGE_BYTES && !held.isEmpty()) {
        page.entry(held.remove(), searches.context.nanos());
        searches.heldEntries--;
      }
      credit -= page.size() - header;
      send(page);
    }
    if (owesRoll && held.isEmpty()) {
      // The reports of many nodes share a message.
      rollTimer.within(searches.channels.timeoutNanos(List.of(parent)) / 2);
    }
    return held.isEmpty();
  }

  void close() {
    distance.onBranchEnded();
    rollTimer.cancel();
    searches.heldEntries -= held.size();
    held.clear();
  }

  /** A node is reported only behind its entries. */
  private void sendRoll() {
    if (held.isEmpty()) {
      owesRoll = false;
      send(coverage.newsTo(told).write(new MessageWriter(MessageType.ROLL).int64(id)));
    }
  }

  private void send(MessageWriter message) {
    distance.flush();
    searches.channels.send(parent, message.toBuffer(), () -> !searches.wasStopped(id, parent));
  }
}
