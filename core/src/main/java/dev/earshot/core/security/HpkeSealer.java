package dev.earshot.core.security;

import dev.earshot.NodeId;
import dev.earshot.core.crypto.AesGcm;
import dev.earshot.core.crypto.Hpke;
import dev.earshot.core.crypto.X25519;
import dev.earshot.spi.KeyText;
import dev.earshot.spi.Sealer;
import dev.earshot.spi.Text;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Encrypts content under a key of its own, and seals that key with HPKE for each key that is
 * trusted for the reader, since the reader may hold any of them.
 *
 * <pre>
 * author's Ed25519 key 32 | count 1 | count times: encapsulated key 32, content key 16, tag 16 | content | tag 16
 * </pre>
 */
final class HpkeSealer implements Sealer {
  private static final String USE = "mail";
  private static final int CONTENT_KEY_BYTES = 16;
  private static final int WRAPPED_BYTES = CONTENT_KEY_BYTES + AesGcm.TAG_BYTES;

  /** Of more keys for one id, the first so many count. It follows from {@link #MAX_OVERHEAD}. */
  private static final int MAX_KEYS = 16;

  private final SealingKeys keys;
  private final NodeId self;

  HpkeSealer(SealingKeys keys, NodeId self) {
    this.keys = keys;
    this.self = self;
  }

  @Override
  public boolean sealsFor(NodeId reader) {
    return keys.sealsFor(reader);
  }

  @Override
  public boolean isRequired() {
    return keys.isRequired();
  }

  @Override
  public byte[] secret(int bytes) {
    return keys.secret(bytes);
  }

  @Override
  public byte[] seal(NodeId reader, byte[] associated, byte[] content) {
    if (!sealsFor(reader)) {
      throw new IllegalStateException(
          "Sealing needs an identity, and a key that is trusted for " + Text.quote(reader.value()));
    }
    return seal(
        reader, keys.trustedFor(reader).stream().limit(MAX_KEYS).toList(), associated, content);
  }

  @Override
  public byte[] seal(NodeId reader, String readerKey, byte[] associated, byte[] content) {
    byte[] key = X25519.publicKeyOfEd25519(KeyText.PUBLIC.read(readerKey));
    return seal(reader, List.of(key), associated, content);
  }

  private byte[] seal(NodeId reader, List<byte[]> readerKeys, byte[] associated, byte[] content) {
    byte[] contentKey = secret(CONTENT_KEY_BYTES);
    byte[] ownKey = KeyText.PUBLIC.read(keys.publicKey().orElseThrow());
    FrameWriter out = new FrameWriter().bytes(ownKey).int8(readerKeys.size());
    for (byte[] key : readerKeys) {
      out.bytes(keys.charge(() -> wrap(contentKey, reader, key, associated)));
    }
    byte[] header = out.toArray();
    return new AesGcm(contentKey).encryptAfter(header, 0, header, content);
  }

  /** Under a key of small order anyone could read, so the content key goes to nobody. */
  private byte[] wrap(byte[] contentKey, NodeId reader, byte[] readerKey, byte[] associated) {
    X25519 ephemeral = keys.ephemeral();
    AesGcm context = Hpke.sender(ephemeral, keys.own(), readerKey, keys.binding(USE, self, reader));
    return new FrameWriter()
        .bytes(ephemeral.publicKey())
        .bytes(context == null ? secret(WRAPPED_BYTES) : context.encrypt(0, associated, contentKey))
        .toArray();
  }

  @Override
  public String authorKey(byte[] sealed) {
    return KeyText.PUBLIC.write(Arrays.copyOf(sealed, Ed25519.KEY_BYTES));
  }

  @Override
  public byte @Nullable [] open(NodeId author, byte[] associated, byte[] sealed) {
    if (!keys.hasIdentity() || sealed.length <= X25519.KEY_BYTES) {
      return null;
    }
    ByteBuffer in = ByteBuffer.wrap(sealed);
    byte[] authorKey = X25519.publicKeyOfEd25519(Wire.getBytes(in, Ed25519.KEY_BYTES));
    int count = Wire.getByte(in);
    int end = in.position() + count * (X25519.KEY_BYTES + WRAPPED_BYTES);
    if (count > MAX_KEYS || end > sealed.length || !keys.admits(author, authorKey)) {
      return null;
    }
    byte[] info = keys.binding(USE, author, self);
    while (in.position() < end) {
      byte[] ephemeral = Wire.getBytes(in, X25519.KEY_BYTES);
      byte[] wrapped = Wire.getBytes(in, WRAPPED_BYTES);
      AesGcm context = keys.charge(() -> Hpke.recipient(ephemeral, authorKey, keys.own(), info));
      byte[] contentKey = context == null ? null : context.decrypt(0, associated, wrapped, 0);
      if (contentKey != null) {
        return new AesGcm(contentKey).decrypt(0, Arrays.copyOf(sealed, end), sealed, end);
      }
    }
    return null;
  }
}
