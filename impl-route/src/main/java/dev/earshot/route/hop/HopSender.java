package dev.earshot.route.hop;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.route.wire.Packet;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Queue;

/** Sends packets to one neighbour, and repeats each until it is acknowledged. */
public final class HopSender {
  /** This node's own fragments wait at their source while so many bytes of them are queued here. */
  private static final int OWN_BYTES = 64 << 10;

  /** So many packets of short messages may wait ahead of long ones. */
  private static final int MAX_PASSING = 32;

  /** After so many of them in a row, a packet of a long message goes. */
  private static final int PASSES_IN_A_ROW = 8;

  private static final int BYTES_PER_PACKET = 100;
  private static final long USUAL_WAIT_NANOS = MILLISECONDS.toNanos(10);
  private static final long MAX_QUEUE_DELAY_NANOS = MILLISECONDS.toNanos(500);
  private static final long IDLE_NANOS = SECONDS.toNanos(1);

  private static final class Slot {
    final ByteBuffer packet;
    final boolean own;
    final boolean isOfLongMessage;
    final long queuedAt;
    int number;
    int timestamp;

    Slot(ByteBuffer packet, boolean own, long queuedAt) {
      this.queuedAt = queuedAt;
      this.packet = packet;
      this.own = own;
      isOfLongMessage = Packet.isOfLongMessage(packet);
    }
  }

  private final Context context;
  private final Hops hops;
  private final Link link;
  private final Alarm alarm;
  private final SendAlarm resume;
  private final HopTiming timing;
  private final Queue<Slot> urgent = new ArrayDeque<>();
  private final Queue<Slot> passing = new ArrayDeque<>();
  private final Queue<Slot> ordinary = new ArrayDeque<>();
  private final Queue<Slot> inFlight = new ArrayDeque<>();
  private final Queue<Slot> toRepeat = new ArrayDeque<>();
  private final Queue<Runnable> waiters = new ArrayDeque<>();
  private int nextNumber;
  private int bytes;
  private int ownBytes;
  private int longPackets;
  private int passes;
  private long lastTimestamp;
  private int probes;
  private long heardAt;
  private long probeAt;
  private long pausedUntil;

  HopSender(Context context, Hops hops, Link link) {
    this.context = context;
    this.hops = hops;
    this.link = link;
    timing = new HopTiming(link);
    alarm = new Alarm(context, this::onAlarm);
    resume = new SendAlarm(context, link, Priority.BULK, this::fillWindow);
    pausedUntil = context.nanos();
    nextNumber = context.random().nextInt();
    heardAt = context.nanos();
    lastTimestamp = NANOSECONDS.toMicros(heardAt);
  }

  int bytes() {
    return bytes;
  }

  /** Returns how long the next fragment has waited for its turn, beyond what is usual. */
  long queueDelayNanos() {
    Slot next = ordinary.peek();
    return next == null ? 0 : Math.max(0, context.nanos() - next.queuedAt - USUAL_WAIT_NANOS);
  }

  public boolean hasRoom() {
    return ownBytes < Hops.scaledToChannel(OWN_BYTES, context)
        && queueDelayNanos() < MAX_QUEUE_DELAY_NANOS;
  }

  /** Tells whether a short message would go ahead of the long ones that fill the queue. */
  public boolean letsShortPass() {
    return longPackets > 0 && passing.size() < MAX_PASSING / 2;
  }

  /** Tells whether packets wait that have not been sent yet. */
  public boolean isBacklogged() {
    return !urgent.isEmpty() || !passing.isEmpty() || !ordinary.isEmpty();
  }

  /** Runs the task, in its turn, when there is room or the link has failed. */
  public void whenRoom(Runnable task) {
    waiters.add(task);
  }

  void send(ByteBuffer packet, boolean own) {
    Slot slot = new Slot(packet, own, context.nanos());
    account(slot, 1);
    // Polls and cancels must not overtake the fragments that they speak of.
    int kind = Packet.kind(packet);
    boolean inOrder = kind == Packet.FRAGMENT || kind == Packet.POLL || kind == Packet.CANCEL;
    boolean isPassing =
        kind == Packet.FRAGMENT
            && !slot.isOfLongMessage
            && longPackets > 0
            && passing.size() < MAX_PASSING;
    (isPassing ? passing : inOrder ? ordinary : urgent).add(slot);
    fillWindow();
  }

  void onAck(ByteBuffer ack) {
    int echo = ack.getInt();
    long pause =
        context.stretched(MILLISECONDS.toNanos(Wire.getVarint(ack, HopReceiver.MAX_PAUSE_MILLIS)));
    int base = ack.getInt();
    BitSet received = BitSet.valueOf(ack);
    long now = context.nanos();
    long rttNanos = MICROSECONDS.toNanos(Math.max(0, (int) NANOSECONDS.toMicros(now) - echo));
    if (nextNumber - base < 0 || nextNumber - base > 2 * HopReceiver.MAX_WINDOW) {
      return;
    }
    int before = inFlight.size();
    inFlight.removeIf(
        slot -> {
          boolean arrived = slot.number - base < 0 || received.get(slot.number - base);
          if (arrived) {
            account(slot, -1);
          }
          return arrived;
        });
    timing.onAck(rttNanos, before - inFlight.size(), now);
    probes = 0;
    heardAt = now;
    if (now + pause - pausedUntil > 0) {
      pausedUntil = now + pause;
    }
    toRepeat.clear();
    inFlight.stream()
        .filter(slot -> slot.timestamp - echo < 0)
        .limit(timing.window())
        .forEach(toRepeat::add);
    if (!toRepeat.isEmpty()) {
      timing.onLoss(now);
    }
    fillWindow();
    if (!inFlight.isEmpty()) {
      probeLater();
    }
    while (hasRoom() && !waiters.isEmpty()) {
      waiters.remove().run();
    }
  }

  /** Gives up on all that it holds, and returns those packets. */
  List<ByteBuffer> clear() {
    List<ByteBuffer> packets = new ArrayList<>();
    for (Queue<Slot> slots : List.of(inFlight, urgent, passing, ordinary)) {
      for (Slot slot : slots) {
        account(slot, -1);
        packets.add(slot.packet);
      }
      slots.clear();
    }
    probes = 0;
    toRepeat.clear();
    alarm.cancel();
    waiters.forEach(waiter -> context.after(0, waiter));
    waiters.clear();
    return packets;
  }

  @SuppressWarnings("ReferenceEquality") // It asks which queue, not what is in it.
  private void fillWindow() {
    while (!toRepeat.isEmpty()) {
      if (!hasTurn()) {
        return;
      }
      hops.repeats.increment();
      transmit(toRepeat.remove());
      probeLater();
    }
    while (inFlight.size() < timing.window()
        && (inFlight.isEmpty()
            || nextNumber - inFlight.element().number < HopReceiver.MAX_WINDOW)) {
      long now = context.nanos();
      Queue<Slot> next = nextQueue();
      if (next == ordinary && pausedUntil - now > 0) {
        resume.within(pausedUntil - now);
        return;
      }
      if (next.isEmpty() || !hasTurn()) {
        return;
      }
      passes = next == passing ? passes + 1 : next == ordinary ? 0 : passes;
      Slot slot = next.remove();
      if (inFlight.isEmpty()) {
        if (now - heardAt > IDLE_NANOS) {
          timing.onIdle();
        }
        heardAt = now;
        probeLater();
      }
      slot.number = nextNumber++;
      inFlight.add(slot);
      transmit(slot);
    }
  }

  private Queue<Slot> nextQueue() {
    if (!urgent.isEmpty()) {
      return urgent;
    }
    Slot passer = passing.peek();
    Slot passed = ordinary.peek();
    if (passer == null || passed == null) {
      return passer == null ? ordinary : passing;
    }
    // A poll or a cancel must stay behind a short message that was queued before it.
    boolean mustWait = !passed.isOfLongMessage && passed.queuedAt - passer.queuedAt >= 0;
    return passes >= PASSES_IN_A_ROW && !mustWait ? ordinary : passing;
  }

  private boolean hasTurn() {
    if (context.isSendable(link)) {
      return true;
    }
    resume.within(0);
    return false;
  }

  private void probeLater() {
    long timeout = timing.timeoutNanos(probes);
    // Two senders that cannot hear each other must not collide again and again.
    timeout += probes == 0 ? 0 : context.random().nextLong(timeout / 2);
    probeAt = context.nanos() + timeout;
    alarm.within(timeout);
  }

  /** Repeats one packet only. The answer to it shows which others were lost. */
  private void onAlarm() {
    long now = context.nanos();
    if (inFlight.isEmpty() || !toRepeat.isEmpty()) {
      return;
    }
    if (probeAt - now > 0) {
      alarm.within(probeAt - now);
    } else if (timing.isStalled(probes, now - heardAt)) {
      hops.onStall(link);
    } else {
      timing.onSilence(++probes);
      toRepeat.add(inFlight.element());
      fillWindow();
    }
  }

  /** A frame that the node's queue refuses is as good as lost, and is repeated like one. */
  private void transmit(Slot slot) {
    lastTimestamp = Math.max(lastTimestamp + 1, NANOSECONDS.toMicros(context.nanos()));
    slot.timestamp = (int) lastTimestamp;
    FrameWriter frame = new FrameWriter(Packet.HOP).int32(slot.number);
    frame.int8(slot.number - inFlight.element().number).int32(slot.timestamp).bytes(slot.packet);
    context.unicast(link, frame.toBuffer(), Priority.BULK);
  }

  private void account(Slot slot, int sign) {
    int change = sign * (slot.packet.limit() + BYTES_PER_PACKET);
    bytes += change;
    ownBytes += slot.own ? change : 0;
    longPackets += slot.isOfLongMessage ? sign : 0;
    hops.account(change);
  }
}
