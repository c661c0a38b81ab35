package dev.earshot.route.wire;

import dev.earshot.spi.MalformedFrameException;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;

/**
 * The frames, each after a byte for its kind. A node's address is its id's fingerprint. Fields
 * without a size are varints.
 *
 * <pre>
 * Between neighbours:
 * 0 hop       number 4 | distance to the oldest unacknowledged 1 | timestamp 4 | a route request or a packet
 * 1 ack       latest timestamp 4 | pause in ms | lowest number not received 4 | a bit a number from it
 * 2 request   origin 8 | {@link RouteMetric} | hops left 1 | attempt 1 | target 8...
 *
 * Packets, which begin with: to 8 | from 8 | hops so far 1
 * 3 reply     {@link RouteMetric}
 * 4 error     nothing more; "from" is the node that cannot be reached
 * 5 fragment  {@link MessageHeader} | {@link dev.earshot.toolkit.wire.Fragment} of a {@link MessageBody}
 * 6 poll      {@link MessageHeader} | count of fragments | round 1
 * 7 cancel    stream 8 | number
 * 8 report    {@link DeliveryReport}
 * </pre>
 */
public final class Packet {
  public static final int HOP = 0;
  public static final int ACK = 1;
  public static final int ROUTE_REQUEST = 2;
  public static final int ROUTE_REPLY = 3;
  public static final int ROUTE_ERROR = 4;
  public static final int FRAGMENT = 5;
  public static final int POLL = 6;
  public static final int CANCEL = 7;
  public static final int REPORT = 8;

  public static final int HOP_HEADER_BYTES = 10;
  public static final int HEADER_BYTES = 18;
  public static final int MAX_HOPS = 255;

  /** A message of up to so many fragments is short, and may pass long ones in a queue. */
  public static final int SHORT_FRAGMENTS = 4;

  private static final int TO_AT = 1;
  private static final int FROM_AT = 9;
  private static final int HOPS_AT = 17;

  private Packet() {}

  /** Begins a packet with its header. */
  public static FrameWriter begin(int kind, long to, long from) {
    return new FrameWriter(kind).int64(to).int64(from).int8(0);
  }

  /** Returns a copy of a packet that has just crossed a link, with that hop counted. */
  public static ByteBuffer arrived(ByteBuffer in) {
    Wire.require(in.remaining() >= HEADER_BYTES, "short packet");
    ByteBuffer packet = ByteBuffer.allocate(in.remaining()).put(in).flip();
    return packet.put(HOPS_AT, (byte) Math.min(hops(packet) + 1, MAX_HOPS));
  }

  public static int kind(ByteBuffer packet) {
    return packet.get(0) & 0xff;
  }

  public static long to(ByteBuffer packet) {
    return packet.getLong(TO_AT);
  }

  public static long from(ByteBuffer packet) {
    return packet.getLong(FROM_AT);
  }

  public static int hops(ByteBuffer packet) {
    return packet.get(HOPS_AT) & 0xff;
  }

  /** Tells whether it is a fragment of a message that is not short. One that is garbled is not. */
  public static boolean isOfLongMessage(ByteBuffer packet) {
    if (kind(packet) != FRAGMENT) {
      return false;
    }
    try {
      ByteBuffer in = rest(packet);
      var unused = MessageHeader.read(in);
      return Wire.getVarlong(in) > SHORT_FRAGMENTS;
    } catch (MalformedFrameException | BufferUnderflowException e) {
      return false;
    }
  }

  /** Returns a view of what follows the header. */
  public static ByteBuffer rest(ByteBuffer packet) {
    return packet.slice(HEADER_BYTES, packet.limit() - HEADER_BYTES);
  }
}
