package dev.earshot.lookupbase.index;

import dev.earshot.NodeId;
import dev.earshot.spi.Context;
import dev.earshot.spi.Signatures;
import dev.earshot.spi.Signatures.Purpose;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A signature, or none. This node's own is made only when first sent, since most never are. */
public final class Signature {
  public static final Signature NONE = new Signature(new byte[0], null);

  private byte[] bytes;
  private @Nullable Supplier<byte[]> maker;

  private Signature(byte[] bytes, @Nullable Supplier<byte[]> maker) {
    this.bytes = bytes;
    this.maker = maker;
  }

  /** Returns this node's signature of the content, if it has an identity. */
  public static Signature own(Context context, Purpose purpose, Supplier<ByteBuffer> content) {
    Signatures signatures = context.signatures();
    return signatures.signs()
        ? new Signature(NONE.bytes, () -> signatures.sign(purpose, content.get()))
        : NONE;
  }

  public static Signature read(ByteBuffer in) {
    return new Signature(Wire.getBytes(in, Signatures.BYTES), null);
  }

  public boolean exists() {
    return bytes.length > 0 || maker != null;
  }

  byte[] bytes() {
    if (maker != null) {
      bytes = maker.get();
      maker = null;
    }
    return bytes;
  }

  /** Tells whether the content may pass as the author's. */
  public boolean admits(
      Context context, NodeId author, Purpose purpose, Supplier<ByteBuffer> content) {
    Signatures signatures = context.signatures();
    return !signatures.verifies(author)
        || signatures.admits(author, purpose, content.get(), bytes());
  }
}
