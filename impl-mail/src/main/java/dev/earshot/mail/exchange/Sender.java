package dev.earshot.mail.exchange;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.mail.format.Envelope;
import dev.earshot.mail.store.Copy;
import dev.earshot.mail.store.HeldReceipt;
import dev.earshot.mail.store.MailStore;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.Backoff;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** All that this node has for one peer, one request at a time: receipts, mail, further offers. */
final class Sender {
  /** As many as a peer's outbox holds. It asks for any others at the next meeting. */
  private static final int MAX_ASKED_RECEIPTS = 32_768;

  private static final int LONGEST_PUT_OFF_BEACONS = 256;

  final Path path;

  private final Context context;
  private final Exchange exchange;
  private final MailStore store;
  private final @Nullable Link link;
  private final Offers offers;
  private final Requests requests;
  private final SendAlarm turn;
  private final Alarm again;
  private final Queue<HeldReceipt> askedReceipts = new ArrayDeque<>(0);
  private @Nullable Transfer transfer;
  private long lastSpread;
  private long stillUntil;
  private int passes;
  private boolean asksAgain;

  Sender(Context context, Exchange exchange, Path path, @Nullable Link link, long delayNanos) {
    this.context = context;
    this.exchange = exchange;
    this.store = exchange.store;
    this.path = path;
    this.link = link;
    offers = new Offers(exchange, path, link);
    requests = new Requests(context, path, context.random().nextInt(256), exchange::reviewSoon);
    turn = new SendAlarm(context, path::whenSendable, this::onTurn);
    again = new Alarm(context, this::startOver);
    stillUntil = context.nanos() + delayNanos;
  }

  /** Has it look for something to send. */
  void wake() {
    if (!requests.isOpen()) {
      turn.within(stillUntil - context.nanos());
    }
  }

  /** Learns of new mail for the peer itself. */
  void onMail() {
    passes = 0;
    if (again.isSet()) {
      again.within(firstPassNanos());
    }
    requests.hurry();
    wake();
  }

  /** Learns of an offer from the peer, after which there is no more need to let it go first. */
  void onOffer(boolean holdsSame) {
    if (offers.onPeersOffer(holdsSame)) {
      stillUntil = context.nanos();
      wake();
    }
  }

  /** Queues a receipt for mail that the peer holds. */
  void tell(HeldReceipt receipt) {
    if (askedReceipts.size() < MAX_ASKED_RECEIPTS) {
      askedReceipts.add(receipt);
    }
    wake();
  }

  /** Asks the peer to offer this node's mail once more. */
  void askAgain() {
    asksAgain = true;
    wake();
  }

  void onAskedAgain() {
    offers.putOff();
    wake();
  }

  boolean isStalled() {
    return requests.isStalled();
  }

  boolean isIdle() {
    return !requests.isOpen() && !turn.isSet();
  }

  void onReply(int type, ByteBuffer frame) {
    boolean wasStalled = isStalled();
    if (requests.onReply(type, frame)) {
      wake();
      if (wasStalled) {
        exchange.reviewSoon();
      }
    }
  }

  void close() {
    requests.cancel();
    turn.cancel();
    again.cancel();
    path.close();
    if (transfer != null) {
      end(transfer, !transfer.isIncomplete());
    }
  }

  private void onTurn() {
    if (asksAgain) {
      asksAgain = false;
      requests.send(requests.begin(Frames.AGAIN), Frames.PROGRESS, reply -> {});
    } else if (!sendReceipts() && !sendMail() && !sendOffer()) {
      awaitNextPass();
    }
  }

  private boolean sendReceipts() {
    int limit = (path.frameBytes() - Frames.RECEIPTS_HEADER_BYTES) / Frames.RECEIPT_BYTES;
    List<HeldReceipt> owed = store.receipts.owedTo(path.peer(), limit);
    Set<HeldReceipt> batch = new LinkedHashSet<>(owed);
    while (batch.size() < limit && !askedReceipts.isEmpty()) {
      batch.add(askedReceipts.remove());
    }
    while (link != null && !link.isLeaf() && batch.size() < limit) {
      HeldReceipt next = store.receipts.spreadingAfter(lastSpread);
      if (next == null) {
        break;
      }
      lastSpread = next.listed();
      if (!path.peer().equals(next.giver) && exchange.holders.markTold(path.peer(), next.key())) {
        batch.add(next);
      }
    }
    if (batch.isEmpty()) {
      return false;
    }
    FrameWriter frame = requests.begin(Frames.RECEIPTS);
    for (HeldReceipt held : batch) {
      long left = Math.min(held.until - store.clock.millis(), Envelope.MAX_LIFETIME_MILLIS);
      exchange.holders.markTold(path.peer(), held.key());
      held.receipt.write(frame).int8(store.receipts.split(held));
      frame.int32((int) MILLISECONDS.toSeconds(Math.max(0, left)));
    }
    requests.send(frame, Frames.PROGRESS, reply -> owed.forEach(store.receipts::onAuthorTold));
    return true;
  }

  private boolean sendMail() {
    if (transfer != null && !store.holds(transfer.copy)) {
      transfer = null;
    }
    while (transfer == null && !offers.wanted.isEmpty()) {
      transfer = begin(offers.wanted.remove());
    }
    Transfer current = transfer;
    if (current == null) {
      return false;
    }
    if (current.sendParts()) {
      FrameWriter poll = current.writePoll(requests.begin(Frames.POLL), store.clock.millis());
      requests.send(poll, Frames.PROGRESS, reply -> onProgress(current, reply));
    } else {
      wake();
    }
    return true;
  }

  /** The share is decided this late, since other neighbours may have had theirs meanwhile. */
  private @Nullable Transfer begin(Offers.Wanted wanted) {
    Copy copy = wanted.copy();
    if (!store.holds(copy)) {
      return null;
    }
    if (wanted.candidate() == null) {
      return offers.isPutOff(copy) ? null : new Transfer(path, copy, Spray.NO_COPY);
    }
    int share = exchange.spray.shareFor(copy, wanted.candidate());
    if (share == Spray.NO_COPY
        || exchange.isInReach(copy.envelope.reader)
        || copy.envelope.author.equals(path.peer())) {
      return null;
    }
    Spray.book(copy, share, 1);
    return new Transfer(path, copy, share);
  }

  private void onProgress(Transfer current, ByteBuffer reply) {
    int state = Wire.getByte(reply);
    if (state == Frames.WANTED) {
      current.onMissing(reply);
    } else {
      end(current, state == Frames.TAKEN);
    }
    if (state == Frames.TAKEN) {
      exchange.onCopyGiven(path.peer(), current.copy);
    } else if (state == Frames.LATER) {
      offers.putOff(current.copy);
    }
    stillUntil = context.nanos() + path.pauseNanos();
  }

  /** A share that the peer may have got stays given, so that the bound on copies holds. */
  private void end(Transfer ended, boolean mayHaveArrived) {
    transfer = null;
    if (ended.share != Spray.NO_COPY && mayHaveArrived) {
      store.update(ended.copy);
    } else if (ended.share != Spray.NO_COPY) {
      Spray.book(ended.copy, ended.share, -1);
    }
  }

  private boolean sendOffer() {
    List<Copy> batch = offers.next();
    if (batch != null) {
      FrameWriter offer = offers.write(requests.begin(Frames.OFFER), batch);
      requests.send(offer, Frames.ANSWER, answer -> offers.onAnswer(batch, answer));
    }
    return batch != null;
  }

  /**
   * A reader that restarts without a folder forgets what waited for its listener. A link shows the
   * restart, but a route does not, so there the mail is offered again at ever longer intervals.
   */
  private void awaitNextPass() {
    if (store.mailFor(path.peer(), 0).isEmpty()) {
      passes = 0;
      if (link == null) {
        exchange.reviewSoon();
      }
    } else if ((offers.wasPutOff() || link == null) && !again.isSet()) {
      long beacon = context.beaconInterval().toNanos();
      long longest =
          offers.wasPutOff()
              ? LONGEST_PUT_OFF_BEACONS * beacon
              : MILLISECONDS.toNanos(Envelope.MAX_LIFETIME_MILLIS);
      Backoff backoff = new Backoff(firstPassNanos(), longest);
      again.within(backoff.jitteredNanos(passes++, context.random()));
    }
  }

  private long firstPassNanos() {
    return 2 * context.beaconInterval().toNanos() + path.timeoutNanos(0);
  }

  private void startOver() {
    offers.startOver();
    wake();
  }
}
