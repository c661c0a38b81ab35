package dev.earshot.route.wire;

import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Ranges;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;

/**
 * What a receiver tells a sender: a receipt for a stream, and the state of one message in it.
 *
 * <pre>
 * stream 8 | delivered | state 1 | number | round 1 | {@link Ranges} of missing fragments
 * </pre>
 *
 * @param delivered the highest number that was queued for the app
 * @param round that of the poll which this answers
 */
public record DeliveryReport(
    long stream, long delivered, State state, long number, int round, Ranges missing) {
  /** On the wire, the position in this list. */
  public enum State {
    NONE,
    /** New fragments keep coming. */
    ARRIVING,
    MISSING,
    NO_LISTENER,
    FULL,
    /** It was first sent before the receiver's memory begins, so an earlier run may have had it. */
    TOO_OLD
  }

  private static final int MAX_BYTES = 128;
  private static final State[] STATES = State.values();

  public static DeliveryReport read(ByteBuffer in) {
    return new DeliveryReport(
        in.getLong(),
        Wire.getVarlong(in),
        STATES[Wire.getVarint(in, STATES.length - 1)],
        Wire.getVarlong(in),
        Wire.getByte(in),
        Ranges.read(in));
  }

  @SuppressWarnings("EnumOrdinal") // The list is the wire format.
  public FrameWriter write(FrameWriter out) {
    int limit = out.size() + MAX_BYTES;
    out.int64(stream).varint(delivered).int8(state.ordinal()).varint(number).int8(round);
    return missing.write(out, limit);
  }
}
