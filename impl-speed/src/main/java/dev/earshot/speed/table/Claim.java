package dev.earshot.speed.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.NodeId;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Origin;
import dev.earshot.spi.Signatures;
import dev.earshot.spi.Signatures.Purpose;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What a node says of itself. Relays pass its bytes on unchanged, with any that follow the fields
 * that they know.
 *
 * <pre>
 * id text | run 8 | version varint | flags 1 (1: has a status, 2: gone, 4: seals) | status text, if it has one
 * and last, from a node with an identity, the signature of all before it: 64
 * </pre>
 *
 * @param version counts up within the run
 * @param seals whether the node can be sent sealed traffic: it has an identity, and is not of the
 *     first release
 */
public record Claim(
    Origin origin, long version, @Nullable String status, boolean gone, boolean seals) {
  /** Leaves room for fields to come. */
  static final int MAX_BYTES = 600;

  private static final int HAS_STATUS = 1;
  private static final int GONE = 2;
  private static final int SEALS = 4;

  public byte[] encode() {
    FrameWriter out = new FrameWriter().origin(origin).varint(version);
    out.int8((status == null ? 0 : HAS_STATUS) | (gone ? GONE : 0) | (seals ? SEALS : 0));
    return (status == null ? out : out.text(status)).toArray();
  }

  /** Returns the encoded claim with this node's signature, if it has an identity. */
  byte[] signedBy(Signatures signatures) {
    byte[] bytes = encode();
    byte[] signature = signatures.sign(Purpose.STATUS, ByteBuffer.wrap(bytes));
    return new FrameWriter().bytes(bytes).bytes(signature).toArray();
  }

  /** Tells whether an encoded claim may pass as that of its id. */
  static boolean isAdmitted(byte[] bytes, NodeId id, Signatures signatures) {
    if (!signatures.verifies(id)) {
      return true;
    }
    int end = bytes.length > Signatures.BYTES ? bytes.length - Signatures.BYTES : bytes.length;
    return signatures.admits(
        id,
        Purpose.STATUS,
        ByteBuffer.wrap(bytes, 0, end),
        Arrays.copyOfRange(bytes, end, bytes.length));
  }

  static Claim decode(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    Origin origin = Wire.getOrigin(in);
    long version = Wire.getVarlong(in);
    int flags = Wire.getByte(in);
    String status = (flags & HAS_STATUS) == 0 ? null : Wire.getText(in, Limits.KEY_BYTES);
    return new Claim(origin, version, status, (flags & GONE) != 0, (flags & SEALS) != 0);
  }

  /** Returns the id's fingerprint, at a fraction of the cost of decoding. */
  static long keyOf(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    int length = Wire.getVarint(in, Limits.ID_BYTES);
    Wire.require(length <= in.remaining(), "id past the end");
    return Hashes.of(new String(bytes, in.position(), length, UTF_8));
  }
}
