package dev.earshot.route;

import dev.earshot.toolkit.wire.FrameWriter;

import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;

/**
 * The frames, each after a byte for its kind. A node's address is its id's fingerprint. Fields
 * without a size are varints.
 *
 * <pre>
 * Between neighbours:
 * 0 hop     number 4 | distance to the oldest unacknowledged 1 | stamp 4 | a seek or a packet
 * 1 ack     latest stamp 4 | pause in ms | lowest number not received 4 | a bit a number from it
 * 2 seek    origin 8 | {@link Trail} | hops left 1 | attempt 1 | target 8...
 *
 * Packets, which begin with: to 8 | from 8 | hops so far 1
 * 3 found   {@link Trail}
 * 4 broken  nothing more; "from" is the node that cannot be reached
 * 5 piece   {@link Label} | {@link dev.earshot.toolkit.Piece} of a {@link Body}
 * 6 poll    {@link Label} | count of pieces | round 1
 * 7 cancel  channel 8 | number
 * 8 status  {@link Status}
 * </pre>
 */
final class Packet {
  static final int HOP = 0;
  static final int ACK = 1;
  static final int SEEK = 2;
  static final int FOUND = 3;
  static final int BROKEN = 4;
  static final int PIECE = 5;
  static final int POLL = 6;
  static final int CANCEL = 7;
  static final int STATUS = 8;

  static final int HOP_HEADER = 10;
  static final int HEADER = 18;
  static final int MAX_HOPS = 255;

  private static final int TO_AT = 1;
  private static final int FROM_AT = 9;
  private static final int HOPS_AT = 17;

  private Packet() {}

  /** Begins a packet with its header. */
static FrameWriter begin(int kind, long to, long from) {
return new FrameWriter(kind).int64(to).int64(from).int8(0);
}

  /** Returns a copy of a packet that has just crossed a link, with that hop counted. */
  static ByteBuffer arrived(ByteBuffer in) {
    Wire.require(in.remaining() >= HEADER, "short packet");
    ByteBuffer packet = ByteBuffer.allocate(in.remaining()).put(in).flip();
    return packet.put(HOPS_AT, (byte) Math.min(hops(packet) + 1, MAX_HOPS));
  }

  static int kind(ByteBuffer packet) {
    return packet.get(0) & 0xff;
  }

  static long to(ByteBuffer packet) {
    return packet.getLong(TO_AT);
  }

  static long from(ByteBuffer packet) {
    return packet.getLong(FROM_AT);
  }

  static int hops(ByteBuffer packet) {
    return packet.get(HOPS_AT) & 0xff;
  }

  /** Returns a view of what follows the header. */
  static ByteBuffer rest(ByteBuffer packet) {
    return packet.slice(HEADER, packet.limit() - HEADER);
  }
}
