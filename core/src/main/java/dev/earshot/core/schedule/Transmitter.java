package dev.earshot.core.schedule;

import static java.util.concurrent.TimeUnit.DAYS;

import dev.earshot.core.io.Addressee;
import dev.earshot.core.io.Envelope;
import dev.earshot.core.io.Outbox;
import dev.earshot.spi.Timers;
import java.nio.ByteBuffer;
import java.util.List;

/** Makes a datagram of a queue whose turn has come, sends it, and charges it to the channel. */
final class Transmitter {
  private static final ByteBuffer EMPTY = ByteBuffer.allocate(0);

  private final Timers clock;
  private final Outbox outbox;
  private final Channel channel;
  private final SendQueues queues;
  private final PacketPairs pairs;
  private final Reservations reservations;
  private final HalfDuplex halfDuplex;
  private final Bundler bundler;
  private long dataSentAt;

  Transmitter(
      Timers clock,
      Outbox outbox,
      Channel channel,
      SendQueues queues,
      PacketPairs pairs,
      Reservations reservations,
      HalfDuplex halfDuplex) {
    this.clock = clock;
    this.outbox = outbox;
    this.channel = channel;
    this.queues = queues;
    this.pairs = pairs;
    this.reservations = reservations;
    this.halfDuplex = halfDuplex;
    bundler = new Bundler(outbox, queues);
    dataSentAt = clock.nanos() - DAYS.toNanos(1);
  }

  boolean hasMulticastDataWithin(long nanos) {
    return clock.nanos() - dataSentAt < nanos;
  }

  /** Returns the airtime of the datagram, or -1 if the transport refused it. */
  long send(SendQueue queue, List<Lane> lanes) {
    boolean hasData =
        queue.addressee != null && lanes.size() > 1 && queue.bytes() > queue.bytes(Lane.ACK);
    return channel.facts().isSlow()
        ? sendOnSlowLink(queue, lanes, hasData)
        : sendOnFastLink(queue, lanes, hasData);
  }

  private long sendOnFastLink(SendQueue queue, List<Lane> lanes, boolean hasData) {
    Addressee to = queue.addressee;
    int bytes = Math.min(queue.bytes(lanes), outbox.maxFrame());
    boolean isPacedData = hasData && channel.isPaced(to);
    // The answer to a unicast takes airtime too, and is not charged to whoever sends it.
    long answer = hasData ? pairs.airtimeNanos(to, 0) : 0;
    if (isPacedData) {
      reservations.before(pairs.airtimeNanos(to, bytes) + answer, queues.addressees());
    }
    if (to == null || isPacedData) {
      pairs.before(to, bytes, queue.has(Lane.BEACON));
    }
    int fill = Math.max(channel.preferredBytes(), queue.bytes(Lane.BEACON));
    int sent = sendAlone(queue, lanes, fill);
    if (sent == 0) {
      return -1;
    }
    long airtime = pairs.airtimeNanos(to, sent) + answer;
    channel.use(to == null || to.isFallback() || isPacedData ? airtime : 0);
    return airtime;
  }

  /** All neighbours hear every datagram here, so nothing has to be reserved or measured. */
  private long sendOnSlowLink(SendQueue queue, List<Lane> lanes, boolean hasData) {
    boolean isBundled = bundler.takes(queue, lanes);
    int sent = isBundled ? bundler.send(queue, lanes) : sendAlone(queue, lanes, outbox.maxFrame());
    if (sent == 0) {
      return -1;
    }
    dataSentAt = isBundled && queue.addressee != null ? clock.nanos() : dataSentAt;
    long airtime = channel.airtimeNanos(sent);
    channel.use(airtime);
    halfDuplex.onSent(airtime, hasData);
    channel.room.onDatagram(outbox.lastTag(), airtime);
    return airtime;
  }

  /** Sends up to that many bytes of one queue, and returns what {@link Outbox#send} does. */
  private int sendAlone(SendQueue queue, List<Lane> lanes, int fill) {
    Addressee to = queue.addressee;
    int receiptBytes = to != null && to.isOwedReceipt() ? Envelope.frameSize(0) : 0;
    ByteBuffer plain = outbox.begin(to, queue.bytesWithin(fill, lanes) + receiptBytes);
    int frames = queue.copyInto(plain, lanes);
    boolean withReceipt = receiptBytes > 0 && plain.remaining() >= receiptBytes;
    if (withReceipt) {
      Envelope.putFrame(plain, Envelope.RECEIPT, EMPTY);
    }
    int sent = outbox.send(to, plain);
    if (to != null && !channel.facts().isSlow()) {
      to.onUnicast(withReceipt && sent > 0);
    }
    if (sent > 0) {
      queues.remove(queue, frames, lanes);
    }
    return sent;
  }
}
