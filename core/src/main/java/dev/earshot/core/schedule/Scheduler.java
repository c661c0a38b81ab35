package dev.earshot.core.schedule;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.Subscription;
import dev.earshot.core.io.Addressee;
import dev.earshot.core.io.Outbox;
import dev.earshot.core.metrics.Meters;
import dev.earshot.core.metrics.Warnings;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Context.Counter;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.Backoff;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides when the node sends what. All frames pass through here, and those that are due together
 * share datagrams.
 *
 * <p>Beacons leave at once. Acknowledgements have a reserve. Link sensing and the protocols each
 * wait for turns by a {@link Contention} of their own, so that no amount of data delays an echo.
 * Each addressee has its own queue, so a unicast that is stuck holds up nothing else.
 */
public final class Scheduler {
  /** What the node sends. The rest waits. */
  public enum Activity {
    ALL,
    /** Only the node's own frames, while it announces a sleep. */
    LINK_ONLY,
    NONE
  }

  private static final Backoff TRANSPORT_RETRY =
      new Backoff(MICROSECONDS.toNanos(200), MILLISECONDS.toNanos(20));
  private static final List<Lane> BEACON = List.of(Lane.BEACON);
  private static final List<Lane> LINK = List.of(Lane.BEACON, Lane.LINK);

  /** The share of the channel that acknowledgements may take, with a burst of a window. */
  private static final double ACK_SHARE = 0.5;

  /** A lane holds what the whole channel carries in this time, and a few datagrams at least. */
  private static final int QUEUE_SECONDS = 4;

  private static final int MIN_QUEUE_BYTES = 16 << 10;

  private static final int MAX_TASKS_PER_TURN = 1_024;

  /** What tasks may queue in one go where nothing paces them. */
  private static final int UNPACED_BYTES = 32 << 10;

  private final ProtocolThread loop;
  private final Outbox outbox;
  private final Channel channel;
  private final PacketPairs pairs;
  private final Reservations reservations;
  private final Runnable onWritable;
  private final Counter refusals;
  private final SendQueues queues = new SendQueues();
  private final Contention linkTurn;
  private final Contention protocolTurn;
  private final Alarm alarm;
  private final DutyPacer duty;
  private final HalfDuplex halfDuplex;
  private final Transmitter transmitter;

  /**
   * The queues that this flush passes over, mostly since the transport has refused their datagram.
   */
  private final Set<SendQueue> blocked = new HashSet<>();

  private @Nullable SendQueue inTurn;

  /** What that queue held, when its turn began, in lanes that the turn is not for. */
  private int bytesOutOfTurn;

  private boolean inBurst;
  private boolean refusedFrame;
  private int transportRetries;
  private long acksPaidAt;
  private Activity activity = Activity.ALL;

  public Scheduler(
      ProtocolThread loop,
      Outbox outbox,
      Channel channel,
      Meters meters,
      Warnings warnings,
      Runnable onWritable) {
    this.loop = loop;
    this.outbox = outbox;
    this.channel = channel;
    this.onWritable = onWritable;
    pairs = new PacketPairs(loop, outbox, channel);
    reservations = new Reservations(loop, outbox, channel);
    linkTurn = new Contention(loop, channel);
    protocolTurn = new Contention(loop, channel);
    alarm = new Alarm(loop, this::flush);
    refusals = meters.counter("frames.refused");
    acksPaidAt = loop.nanos();
    duty = new DutyPacer(outbox, meters, warnings);
    halfDuplex = new HalfDuplex(loop, channel);
    transmitter = new Transmitter(loop, outbox, channel, queues, pairs, reservations, halfDuplex);
  }

  public void setActivity(Activity activity) {
    this.activity = activity;
    linkTurn.giveUp();
    protocolTurn.giveUp();
    alarm.within(0);
  }

  /** Returns the channel's round, and on top of it the wait that the duty asks of data now. */
  public long roundNanos() {
    return channel.roundNanos() + duty.dataWaitNanos();
  }

  /** Returns how long the duty would hold back the last of so many bytes of data. */
  public long dutyWaitNanos(long bytes) {
    return duty.dataWaitNanos((bytes + preferredFrame() - 1) / preferredFrame());
  }

  /** Notes frames for one neighbour. If there is data among them, it is about to answer. */
  public void onAddressed(boolean isForThisNode, boolean hasData) {
    if (channel.facts().isSlow()) {
      halfDuplex.onAddressed(isForThisNode, hasData);
    }
  }

  /** Notes the end of any datagram, which may have moved this node's slot. */
  public void onHeard(int tag) {
    if (channel.facts().isSlow()) {
      channel.room.onDatagram(tag, 0);
      if (alarm.isSet()) {
        alarm.within(0);
      }
    }
  }

  /** Notes a unicast for another node, as a radio without addresses hands them over. */
  public void onOverheard(int bytes) {
    if (channel.facts().isSlow()) {
      channel.use(channel.airtimeNanos(bytes));
      halfDuplex.onAddressed(false, true);
    }
  }

  /** Tells whether frames for one neighbour have lately left in a way that all could hear. */
  public boolean hasMulticastDataWithin(long nanos) {
    return transmitter.hasMulticastDataWithin(nanos);
  }

  /** Returns the size of the datagram that the queued beacon makes. */
  public int beaconBytes() {
    return outbox.datagramBytes(queues.toAll.bytes(Lane.BEACON));
  }

  public Channel channel() {
    return channel;
  }

  public PacketPairs pairs() {
    return pairs;
  }

  public Reservations reservations() {
    return reservations;
  }

  public int maxFrame() {
    return outbox.maxFrame();
  }

  public int preferredFrame() {
    int room =
        channel.facts().isSlow()
            ? maxFrame() - (Bundler.ADDRESS_BYTES - Integer.BYTES)
            : maxFrame();
    return Math.min(room, channel.preferredBytes());
  }

  /** Queues a frame for one neighbour, or with null for all, and tells whether there was room. */
  public boolean send(@Nullable Addressee to, Lane lane, int type, ByteBuffer body) {
    if (body.remaining() > maxFrame()) {
      throw new IllegalArgumentException(
          "A frame of " + body.remaining() + " bytes is past the limit of " + maxFrame());
    }
    alarm.within(0);
    long limit =
        Math.max(MIN_QUEUE_BYTES, (long) (QUEUE_SECONDS * channel.rate().bytesPerSecond()));
    if (queues.offer(to, lane, type, body, limit)) {
      return true;
    }
    refusals.increment();
    refusedFrame = true;
    return false;
  }

  /** Drops a beacon that the transport never took, before the next is queued. */
  public void dropBeacon() {
    queues.remove(queues.toAll, Integer.MAX_VALUE, BEACON);
  }

  /** Runs the task in the addressee's next turn that has room for it. */
  public Subscription whenSendable(@Nullable Addressee to, Lane lane, Runnable task) {
    SendQueue queue = queues.of(to);
    SendQueue.Turn turn = new SendQueue.Turn(task);
    queue.add(lane, turn);
    queues.enter(queue, lane);
    alarm.within(0);
    return () -> queue.cancel(lane, turn);
  }

  public boolean isSendable(@Nullable Addressee to) {
    boolean hasTurn = inTurn != null && inTurn.addressee == to;
    int queued = queues.bytesFor(to) - (hasTurn ? bytesOutOfTurn : 0);
    if (channel.isPaced(to) || activity != Activity.ALL) {
      return hasTurn && hasRoom(queued);
    }
    return blocked.isEmpty() ? queued < UNPACED_BYTES : hasRoom(queued);
  }

  /** Drops what waits for a neighbour that has gone. */
  public void forget(Addressee neighbor) {
    queues.forget(neighbor);
    pairs.forget(neighbor);
    if (refusedFrame) {
      alarm.within(0);
    }
  }

  /**
   * Ends a run: sends what is due and up to that many datagrams more, and drops the other frames.
   */
  public void drain(int datagrams) {
    flush();
    int left = datagrams;
    for (SendQueue queue : queues.all()) {
      while (left > 0 && queue.bytes() > 0 && sendDatagram(queue, Lane.ALL) >= 0) {
        left--;
      }
      queues.remove(queue, Integer.MAX_VALUE, Lane.ALL);
    }
  }

  private void flush() {
    blocked.clear();
    inBurst = false;
    while (sendNext()) {
      // Each call serves one queue.
    }
    if (!blocked.isEmpty()) {
      alarm.within(TRANSPORT_RETRY.delayNanos(transportRetries));
      transportRetries = Math.min(transportRetries + 1, Long.SIZE);
    }
    if (refusedFrame && (inBurst || (blocked.isEmpty() && !alarm.isSet()))) {
      refusedFrame = false;
      onWritable.run();
    }
  }

  /** Serves one queue, or sets the alarm for when one can be served. */
  private boolean sendNext() {
    SendQueue all = queues.toAll;
    if (activity == Activity.NONE || !isDueIn(halfDuplex.waitNanos())) {
      return false;
    }
    boolean open =
        activity == Activity.ALL && channel.closedForNanos() <= 0 && duty.dataWaitNanos() == 0;
    if (all.has(Lane.BEACON)
        && !blocked.contains(all)
        && isDueIn(duty.beaconWaitNanos(all.bytes(Lane.BEACON)))
        && (!channel.room.isInRoom() || isDueIn(channel.room.waitNanos()))) {
      return serve(all, open ? Lane.ALL : BEACON, null);
    }
    if (!all.has(Lane.LINK)) {
      linkTurn.giveUp();
    } else if (!blocked.contains(all)
        && isDueIn(duty.urgentWaitNanos())
        && isDue(linkTurn, all, LINK)) {
      return serve(all, open ? Lane.ALL : LINK, linkTurn);
    }
    if (activity == Activity.LINK_ONLY) {
      return false;
    }
    SendQueue relayed = open && halfDuplex.mayAnswer() ? queues.nextUnicast(blocked) : null;
    if (relayed != null) {
      return serve(relayed, Lane.ALL, protocolTurn);
    }
    SendQueue acks = queues.next(Lane.ACK, blocked);
    if (acks != null && isDueIn(duty.urgentWaitNanos()) && isAckDue()) {
      return serve(acks, open ? Lane.ALL : Lane.ONLY_ACK, null);
    }
    SendQueues.Next next = queues.next(blocked);
    if (next == null) {
      protocolTurn.giveUp();
      return false;
    }
    return isDueIn(duty.holdData())
        && isDue(protocolTurn, next.queue(), next.lanes())
        && serve(next.queue(), next.lanes(), protocolTurn);
  }

  private boolean isDue(Contention turn, SendQueue queue, List<Lane> lanes) {
    if (!channel.isPaced(queue.addressee)) {
      return true;
    }
    boolean mayCollide =
        queue.addressee == null
            || channel.wasActiveWithin(channel.roundNanos())
            || halfDuplex.isUnanswered();
    if (channel.room.isInRoom()) {
      return (turn.equals(linkTurn) || isDueIn(channel.closedForNanos()))
          && (!mayCollide || isDueIn(channel.room.waitNanos()));
    }
    long airtime = pairs.airtimeNanos(queue.addressee, Math.min(queue.bytes(lanes), maxFrame()));
    return isDueIn(turn.delayNanos(airtime, mayCollide && !inBurst));
  }

  private boolean isAckDue() {
    return isDueIn(acksPaidAt - loop.nanos() - channel.windowNanos());
  }

  private boolean isDueIn(long delayNanos) {
    if (delayNanos > 0) {
      alarm.within(delayNanos);
    }
    return delayNanos <= 0;
  }

  private boolean hasRoom(int queuedBytes) {
    return queuedBytes < preferredFrame() * 3 / 4;
  }

  /** Lets the queue's tasks fill one datagram, and sends it. */
  private boolean serve(SendQueue queue, List<Lane> lanes, @Nullable Contention turn) {
    boolean acknowledges = queue.has(Lane.ACK);
    inTurn = queue;
    bytesOutOfTurn = queue.bytes() - queue.bytes(lanes);
    int tasksLeft = MAX_TASKS_PER_TURN;
    for (; tasksLeft > 0 && hasRoom(queue.bytes() - bytesOutOfTurn); tasksLeft--) {
      SendQueue.Turn next = queue.nextTurn(lanes);
      if (next == null) {
        break;
      }
      loop.guard(next.task);
    }
    inTurn = null;
    boolean filled = queue.bytes() > bytesOutOfTurn;
    if (tasksLeft == 0 && !filled) {
      blocked.add(queue); // A task that only asks for another turn must not hold the thread.
    }
    // A task may have put its frames into another lane than the one that it waited in.
    long airtime = filled ? sendDatagram(queue, queue.bytes(lanes) > 0 ? lanes : Lane.ALL) : -1;
    if (airtime >= 0) {
      transportRetries = 0;
      // On a slow link most datagrams are acknowledgements, which must not cost data its place.
      if (!channel.facts().isSlow() || !lanes.equals(Lane.ONLY_ACK)) {
        queues.onServed(queue, protocolTurn.equals(turn));
      }
      if (turn != null) {
        turn.onSent(airtime);
        inBurst = true;
      } else if (acknowledges) {
        long now = loop.nanos();
        acksPaidAt = now + Math.max(0, acksPaidAt - now) + (long) (airtime / ACK_SHARE);
      }
    }
    return true;
  }

  /** Returns the airtime of the datagram, or -1 if the transport refused it. */
  private long sendDatagram(SendQueue queue, List<Lane> lanes) {
    long airtime = transmitter.send(queue, lanes);
    if (airtime < 0) {
      blocked.add(queue);
    }
    return airtime;
  }
}
