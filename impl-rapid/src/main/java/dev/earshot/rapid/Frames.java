package dev.earshot.rapid;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.earshot.NodeId;
import dev.earshot.spi.Limits;
import dev.earshot.toolkit.wire.Fragment;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Ranges;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/**
 * The frames, each after a byte for its kind. A stream is one run of one sender, which numbers its
 * fragments from 0. A repairer is a neighbour's short run. Fields without a size are varints.
 *
 * <pre>
 * 0 data     stream 8 | number | hops so far 1 | age in ms | {@link Fragment}
 * 1 repair   the same, in answer to a request
 * 2 gossip   (stream 8 | highest number held)...
 * 3 request  repairer 4, or 0 for anyone | stream 8 | {@link Ranges} of numbers
 * 4 ask      repairer 4, which is to gossip about all that it holds
 * 5 slow     stream 8 | number of a fragment that is late | its hops so far 1
 *
 * beacon     digest 4 of what that gossip would say
 * body       sender's id, as text | topic, as text | payload
 * </pre>
 */
final class Frames {
  static final int DATA = 0;
  static final int REPAIR = 1;
  static final int GOSSIP = 2;
  static final int REQUEST = 3;
  static final int GOSSIP_REQUEST = 4;
  static final int SLOW_DOWN = 5;

  static final int ANYONE = 0;
  static final int MAX_HOPS = 255;
  static final int MAX_BODY_BYTES =
      2 + Limits.ID_BYTES + 2 + Limits.KEY_BYTES + Limits.CARRIED_BYTES;

  private static final int NUMBER_BYTES = 7;
  private static final int AGE_BYTES = 4;
  static final int DATA_HEADER_BYTES = 1 + Long.BYTES + NUMBER_BYTES + 1 + AGE_BYTES;

  private Frames() {}

  static byte[] body(NodeId sender, String topic, byte[] payload) {
    return new FrameWriter().text(sender.value()).text(topic).toArrayWith(payload);
  }

  static ByteBuffer data(StoredFragment stored, boolean repair, long now) {
    long ageMillis =
        Math.min(NANOSECONDS.toMillis(now - stored.sentAt), (1 << (7 * AGE_BYTES)) - 1);
    FrameWriter out = new FrameWriter(repair ? REPAIR : DATA).int64(stored.stream.token);
    return stored
        .fragment
        .write(out.varint(stored.number).int8(stored.hops).varint(ageMillis))
        .toBuffer();
  }

  static long getNumber(ByteBuffer in) {
    long number = Wire.getVarlong(in);
    Wire.require(Wire.varintSize(number) <= NUMBER_BYTES, "fragment number out of range");
    return number;
  }

  static long getAgeNanos(ByteBuffer in) {
    return MILLISECONDS.toNanos(Wire.getVarint(in, Integer.MAX_VALUE));
  }

  /** Returns as many frames as it takes to name those of the streams that hold anything. */
  static List<ByteBuffer> gossip(Collection<SenderStream> streams, int maxFrame) {
    List<ByteBuffer> frames = new ArrayList<>();
    int entry = Long.BYTES + NUMBER_BYTES;
    ByteBuffer out = ByteBuffer.allocate(0);
    for (SenderStream stream : streams) {
      if (!stream.stored.isEmpty()) {
        if (out.remaining() < entry) {
          out = ByteBuffer.allocate(Math.min(maxFrame, 1 + entry * streams.size()));
          frames.add(out.put((byte) GOSSIP));
        }
        Wire.putVarint(out.putLong(stream.token), stream.stored.lastKey());
      }
    }
    frames.forEach(ByteBuffer::flip);
    return frames;
  }

  static ByteBuffer request(int repairer, SenderStream stream, int maxFrame) {
    FrameWriter out = new FrameWriter(REQUEST).int32(repairer).int64(stream.token);
    return stream.missing.write(out, Math.min(maxFrame, Limits.MIN_DATAGRAM_BYTES)).toBuffer();
  }

  static ByteBuffer gossipRequest(int repairer) {
    return new FrameWriter(GOSSIP_REQUEST).int32(repairer).toBuffer();
  }

  static ByteBuffer slowDown(StoredFragment stored) {
    return new FrameWriter(SLOW_DOWN)
        .int64(stored.stream.token)
        .varint(stored.number)
        .int8(stored.hops)
        .toBuffer();
  }
}
