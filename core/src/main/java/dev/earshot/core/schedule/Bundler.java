package dev.earshot.core.schedule;

import dev.earshot.core.io.Addressee;
import dev.earshot.core.io.Envelope;
import dev.earshot.core.io.Outbox;
import dev.earshot.toolkit.wire.ShortRun;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Makes the datagrams of a slow link, where each one costs a preamble and a chance to collide. The
 * frames for one neighbour go inside a multicast, and the acknowledgements for all others go with
 * them. So a relay acknowledges a packet in the datagram that passes it on, and every neighbour
 * sees each datagram as load and as a sign of life.
 *
 * <pre>
 * addressed, addressed acks: short run 4 | frames
 * </pre>
 */
final class Bundler {
  /** The type, a length of up to two bytes, and the short run. */
  static final int ADDRESS_BYTES = 7;

  private record Part(SendQueue queue, List<Lane> lanes, int bytes) {}

  private final Outbox outbox;
  private final SendQueues queues;

  Bundler(Outbox outbox, SendQueues queues) {
    this.outbox = outbox;
    this.queues = queues;
  }

  /** Tells whether the queue's first frame can go in this way. If not, it needs a unicast. */
  boolean takes(SendQueue queue, List<Lane> lanes) {
    Addressee to = queue.addressee;
    return to == null || (to.revision() > 0 && fitting(queue, lanes, outbox.multicastRoom()) > 0);
  }

  /** Sends what fits, and returns what {@link Outbox#send} does. */
  int send(SendQueue first, List<Lane> lanes) {
    List<Part> parts = new ArrayList<>();
    int room = outbox.multicastRoom() - add(parts, first, lanes, outbox.multicastRoom());
    for (SendQueue other : queues.all()) {
      if (!other.equals(first) && other.addressee != null && other.addressee.revision() > 0) {
        room -= add(parts, other, Lane.ONLY_ACK, room);
      }
    }
    ByteBuffer plain = outbox.begin(null, outbox.multicastRoom() - room);
    int[] frames = parts.stream().mapToInt(part -> write(part, plain)).toArray();
    int sent = outbox.send(null, plain);
    for (int i = 0; sent > 0 && i < frames.length; i++) {
      queues.remove(parts.get(i).queue(), frames[i], parts.get(i).lanes());
    }
    return sent;
  }

  /** Adds as much of the queue as fits the room, and returns the room that this takes. */
  private static int add(List<Part> parts, SendQueue queue, List<Lane> lanes, int room) {
    int bytes = fitting(queue, lanes, room);
    if (bytes == 0) {
      return 0;
    }
    parts.add(new Part(queue, lanes, bytes));
    return bytes + addressBytes(queue);
  }

  private static int fitting(SendQueue queue, List<Lane> lanes, int room) {
    int limit = room - addressBytes(queue);
    int bytes = queue.bytesWithin(limit, lanes);
    return bytes <= limit ? bytes : 0;
  }

  private static int addressBytes(SendQueue queue) {
    return queue.addressee == null ? 0 : ADDRESS_BYTES;
  }

  /** Returns the number of frames written. */
  private static int write(Part part, ByteBuffer datagram) {
    Addressee to = part.queue().addressee;
    ByteBuffer body = ByteBuffer.allocate(part.bytes() + (to == null ? 0 : Integer.BYTES));
    if (to != null) {
      body.putInt(ShortRun.of(to.run()));
    }
    int frames = part.queue().copyInto(body, part.lanes());
    if (to == null) {
      datagram.put(body.flip());
    } else {
      boolean hasData = part.bytes() > part.queue().bytes(Lane.ACK);
      Envelope.putFrame(
          datagram, hasData ? Envelope.ADDRESSED : Envelope.ADDRESSED_ACKS, body.flip());
    }
    return frames;
  }
}
