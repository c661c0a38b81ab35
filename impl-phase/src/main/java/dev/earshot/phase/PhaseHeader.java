package dev.earshot.phase;

import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;

/**
 * What the beacon of quiet phases carries, and what each of their frames begins with.
 *
 * @param phase 2 bytes
 * @param digest of the sender's cell table, 4 bytes
 * @param linkSum the sum of the short runs of the sender's neighbours, 4 bytes
 * @param worstLoss of any link in the network, in 255ths, 1 byte
 */
record PhaseHeader(int phase, int digest, int linkSum, int worstLoss) {
  static final int BYTES = 11;

  static PhaseHeader read(ByteBuffer in) {
    return new PhaseHeader(in.getChar(), in.getInt(), in.getInt(), Wire.getByte(in));
  }

  FrameWriter write(FrameWriter out) {
    return out.int16(phase).int32(digest).int32(linkSum).int8(worstLoss);
  }
}
