package dev.earshot.mail.exchange;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.NodeId;
import dev.earshot.mail.format.Envelope;
import dev.earshot.mail.format.Receipt;
import dev.earshot.mail.store.Copy;
import dev.earshot.mail.store.HeldReceipt;
import dev.earshot.mail.store.MailStore;
import dev.earshot.spi.Context;
import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.toolkit.table.RecentIds;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Ranges;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;

/** Answers the requests of peers. It has no timers, since whoever asks also repeats. */
final class Receiver {
  private static final int MAX_ARRIVING = 128;
  private static final int MAX_REFUSED = 4_096;

  /** For so long a broken transfer can go on, and refused mail is not fetched again. */
  private static final int MEMORY_BEACONS = 1_800;

  /** How much younger another holder's copy must be for its age to count, in 256ths. */
  private static final int AGE_TOLERANCE = 8;

  private final Context context;
  private final Exchange exchange;
  private final Exchange.Listener listener;
  private final MailStore store;
  private final Meetings meetings;

  /** By peer and mail, so that one peer cannot spoil what another sends. */
  private final BoundedMap<Long, Parts> arriving;

  private final RecentIds refused;

  Receiver(Context context, Exchange exchange, Meetings meetings, Exchange.Listener listener) {
    this.context = context;
    this.exchange = exchange;
    this.store = exchange.store;
    this.meetings = meetings;
    this.listener = listener;
    long memoryNanos = MEMORY_BEACONS * context.beaconInterval().toNanos();
    arriving = new BoundedMap<>(MAX_ARRIVING, memoryNanos, context::nanos);
    refused = new RecentIds(MAX_REFUSED, memoryNanos, context);
  }

  void onOffer(Sender from, ByteBuffer frame) {
    FrameWriter answer = new FrameWriter(Frames.ANSWER).int8(Wire.getByte(frame));
    boolean holdsSame = frame.getInt() == store.digest();
    Wire.require(frame.remaining() % Frames.OFFERED_BYTES == 0, "offer cut short");
    Wire.require(frame.remaining() / Frames.OFFERED_BYTES <= Frames.MAX_OFFERED, "offer too long");
    answer.int8(holdsSame ? 1 : 0).varint(meetings.count());
    answer.varint(Integer.toUnsignedLong(store.changes() + meetings.firstMeetings()));
    while (frame.hasRemaining()) {
      answer.int8(verdict(from, frame.getLong(), frame.getInt(), Wire.getByte(frame)));
    }
    from.path.reply(answer);
    from.onOffer(holdsSame);
  }

  private int verdict(Sender from, long key, int reader, int ageSteps) {
    if (tellsReceipt(from, key)) {
      return Frames.DECLINED;
    }
    exchange.holders.add(from.path.peer(), key);
    Copy held = store.find(key);
    if (held != null) {
      correctAge(held, ageSteps);
    }
    if (held != null || refused.contains(key)) {
      return Frames.DECLINED;
    }
    if (reader == Meetings.addressOf(self())) {
      return store.isBehind() ? Frames.LATER : Frames.WANTED;
    }
    if (!store.carries() || store.isBehind()) {
      return Frames.DECLINED;
    }
    return meetings.hasMet(reader) ? Frames.WANTED_HAS_MET : Frames.WANTED;
  }

  /** Tells whether the mail has a receipt, and sends that unless the disk is yet to have it. */
  private boolean tellsReceipt(Sender to, long key) {
    HeldReceipt receipt = store.receipts.find(key);
    if (receipt != null && store.find(key) == null) {
      to.tell(receipt);
      return true;
    }
    return false;
  }

  /** Or a carrier could keep the real mail out, by handing over a copy that is about to expire. */
  private void correctAge(Copy held, int ageSteps) {
    long lifetime = held.envelope.lifetimeMillis;
    long ownSteps = held.ageAt(store.clock.millis()) * Frames.AGE_STEPS / lifetime;
    if (!held.isOwn() && ownSteps > ageSteps + AGE_TOLERANCE) {
      store.setAge(held, ageSteps * lifetime / Frames.AGE_STEPS);
    }
  }

  void onPart(Sender from, ByteBuffer frame) {
    long key = frame.getLong();
    int offset = Wire.getVarint(frame, Envelope.MAX_BYTES);
    Wire.require(
        frame.hasRemaining() && offset + frame.remaining() <= Envelope.MAX_BYTES, "bad part");
    if (!isKnown(key)) {
      long slot = Holders.slotOf(from.path.peer(), key);
      Parts parts = arriving.getOrPut(slot, Parts::new);
      parts.add(offset, Wire.getRest(frame));
      arriving.put(slot, parts);
    }
  }

  void onPoll(Sender from, ByteBuffer frame) {
    FrameWriter progress = new FrameWriter(Frames.PROGRESS).int8(Wire.getByte(frame));
    long key = frame.getLong();
    int size = Wire.getVarint(frame, Envelope.MAX_BYTES);
    int share = Math.min(Wire.getByte(frame), Copy.FULL_SHARE / 2);
    int hops = Math.min(Wire.getByte(frame) + from.path.hops(), Copy.MAX_HOPS);
    long age = Math.min(Wire.getVarlong(frame), Envelope.MAX_LIFETIME_MILLIS);
    long slot = Holders.slotOf(from.path.peer(), key);
    if (isKnown(key)) {
      arriving.remove(slot);
      answerKnown(from, key, progress);
      return;
    }
    Parts parts = arriving.getOrPut(slot, Parts::new);
    Ranges missing = parts.missing(size);
    if (!missing.isEmpty()) {
      from.path.reply(missing.write(progress.int8(Frames.WANTED), context.preferredFrame()));
    } else if (!store.isBehind()) {
      arriving.remove(slot);
      Envelope envelope = new Envelope(parts.join(size));
      Wire.require(envelope.key() == key, "other mail than was offered");
      Copy copy = new Copy(envelope, store.clock.millis() - age, share, hops);
      copy.giver = from.path.peer();
      take(from, copy, progress);
    }
  }

  /** A giver whose copy is still being written gets its reply when that is done. */
  private void answerKnown(Sender from, long key, FrameWriter progress) {
    Copy held = store.find(key);
    if (held == null || !from.path.peer().equals(held.giver)) {
      tellsReceipt(from, key);
      from.path.reply(progress.int8(Frames.DECLINED));
    } else if (held.isStored()) {
      from.path.reply(progress.int8(Frames.TAKEN));
    }
  }

  private void take(Sender from, Copy copy, FrameWriter progress) {
    exchange.holders.add(from.path.peer(), copy.key());
    if (copy.expiresAt() <= store.clock.millis()) {
      from.path.reply(progress.int8(Frames.DECLINED));
      return;
    }
    listener.onMail(
        copy,
        outcome -> {
          if (outcome == Exchange.Outcome.REFUSED) {
            refused.add(copy.key());
          }
          int state =
              switch (outcome) {
                case TAKEN -> Frames.TAKEN;
                case REFUSED -> Frames.DECLINED;
                case NOT_NOW -> store.isForSelf(copy) ? Frames.LATER : Frames.DECLINED;
              };
          from.path.reply(progress.int8(state));
        });
  }

  void onReceipts(Sender from, ByteBuffer frame) {
    FrameWriter progress = new FrameWriter(Frames.PROGRESS).int8(Wire.getByte(frame));
    Wire.require(frame.remaining() % Frames.RECEIPT_BYTES == 0, "receipts cut short");
    if (store.isBehind()) {
      return;
    }
    while (frame.hasRemaining()) {
      Receipt receipt = Receipt.read(frame);
      int share = Wire.getByte(frame);
      long left = SECONDS.toMillis(Integer.toUnsignedLong(frame.getInt()));
      long until = store.clock.millis() + Math.min(left, Envelope.MAX_LIFETIME_MILLIS);
      HeldReceipt held = new HeldReceipt(receipt, until, share);
      held.giver = from.path.peer();
      listener.onReceipt(held);
    }
    from.path.reply(progress.int8(Frames.TAKEN));
  }

  void onAgain(Sender from, ByteBuffer frame) {
    from.path.reply(new FrameWriter(Frames.PROGRESS).int8(Wire.getByte(frame)).int8(Frames.TAKEN));
    from.onAskedAgain();
  }

  private boolean isKnown(long key) {
    return store.find(key) != null || store.receipts.find(key) != null || refused.contains(key);
  }

  private NodeId self() {
    return context.self().id();
  }
}
