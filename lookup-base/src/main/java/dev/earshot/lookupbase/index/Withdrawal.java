package dev.earshot.lookupbase.index;

import dev.earshot.NodeId;
import dev.earshot.spi.Context;
import dev.earshot.spi.Signatures;
import dev.earshot.spi.Signatures.Purpose;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * An origin's word that it no longer makes an offer.
 *
 * <pre>
 * withdrawal = entry id (8 bytes), 0  |  entry id (8 bytes), 1, signer as text, signature
 * </pre>
 *
 * @param id the entry's
 * @param signer null if the origin has no identity
 * @param signature of the id's 8 bytes
 */
public record Withdrawal(long id, @Nullable NodeId signer, Signature signature) {
  /** Returns this node's withdrawal of one of its entries. */
  public static Withdrawal own(Context context, long id) {
    Signature signature = Signature.own(context, Purpose.WITHDRAWAL, () -> content(id));
    return new Withdrawal(id, signature.exists() ? context.self().id() : null, signature);
  }

  /** Reads one, and returns null if it is forged. */
  public static @Nullable Withdrawal read(ByteBuffer in, Context context) {
    long id = in.getLong();
    if (Wire.getVarint(in, 1) == 0) {
      return new Withdrawal(id, null, Signature.NONE);
    }
    NodeId signer = Wire.getId(in);
    Signature signature = Signature.read(in);
    return signature.admits(context, signer, Purpose.WITHDRAWAL, () -> content(id))
        ? new Withdrawal(id, signer, signature)
        : null;
  }

  /** Tells whether it withdraws the entry. Only its origin can withdraw a verified one. */
  public boolean covers(Entry entry, Context context) {
    NodeId origin = entry.origin().id();
    return id == entry.id()
        && (origin.equals(signer)
            || Signature.NONE.admits(context, origin, Purpose.WITHDRAWAL, () -> content(id)));
  }

  /** Returns the bytes that {@link #write} takes. */
  public int size() {
    return Long.BYTES + 1 + (signer == null ? 0 : Wire.textSize(signer.value()) + Signatures.BYTES);
  }

  public MessageWriter write(MessageWriter out) {
    out.int64(id).varint(signer == null ? 0 : 1);
    return signer == null ? out : out.text(signer.value()).signature(signature);
  }

  private static ByteBuffer content(long id) {
    return ByteBuffer.allocate(Long.BYTES).putLong(0, id);
  }
}
