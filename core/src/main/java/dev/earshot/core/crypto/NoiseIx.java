package dev.earshot.core.crypto;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import dev.earshot.toolkit.wire.FrameWriter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One end of one handshake of Noise_IX_25519_AESGCM_SHA256, by revision 34 of the Noise Protocol
 * Framework. IX takes one round trip, and neither end has to know which of its keys the other uses.
 *
 * <pre>
 * -> e, s
 * &lt;- e, ee, se, s, es
 * </pre>
 *
 * The responder knows that the initiator holds its static key only once a transport message opens.
 */
public final class NoiseIx {
  /** What a handshake leaves: the other end's static key and payload, and a key each way. */
  @SuppressWarnings("ArrayRecordComponent") // These are never compared.
  public record Result(
      byte[] remoteKey, byte[] payload, byte[] hash, AesGcm ofInitiator, AesGcm ofResponder) {}

  /** The responder's result, and the message that gives the initiator its own. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Response(Result result, byte[] message) {}

  private static final String PROTOCOL = "Noise_IX_25519_AESGCM_SHA256";
  private static final int KEY = X25519.KEY_BYTES;

  private final X25519 own;
  private final X25519 ephemeral;
  private byte[] hash = Arrays.copyOf(PROTOCOL.getBytes(US_ASCII), Sha256.BYTES);
  private byte[] chainingKey = hash;
  private @Nullable AesGcm cipher;

  public NoiseIx(byte[] prologue, X25519 own, X25519 ephemeral) {
    this.own = own;
    this.ephemeral = ephemeral;
    mixHash(prologue);
  }

  /** Returns the first message. Its payload is not secret. */
  public byte[] initiate(byte[] payload) {
    return new FrameWriter()
        .bytes(mixHash(ephemeral.publicKey()))
        .bytes(mixHash(own.publicKey()))
        .bytes(mixHash(payload))
        .toArray();
  }

  /** Answers a first message. Returns null if it is too short, or has a key of small order. */
  public @Nullable Response respond(byte[] first, byte[] payload) {
    if (first.length < 2 * KEY) {
      return null;
    }
    byte[] remoteEphemeral = mixHash(Arrays.copyOfRange(first, 0, KEY));
    byte[] remote = mixHash(Arrays.copyOfRange(first, KEY, 2 * KEY));
    byte[] received = mixHash(Arrays.copyOfRange(first, 2 * KEY, first.length));

    FrameWriter out = new FrameWriter().bytes(mixHash(ephemeral.publicKey()));
    if (!mixKey(ephemeral, remoteEphemeral) || !mixKey(ephemeral, remote)) {
      return null;
    }
    out.bytes(encryptAndHash(own.publicKey()));
    if (!mixKey(own, remoteEphemeral)) {
      return null;
    }
    out.bytes(encryptAndHash(payload));
    return new Response(split(remote, received), out.toArray());
  }

  /** Reads the answer to {@link #initiate}. Returns null if it is not authentic. */
  public @Nullable Result finish(byte[] second) {
    int payloadAt = 2 * KEY + AesGcm.TAG_BYTES;
    if (second.length < payloadAt) {
      return null;
    }
    byte[] remoteEphemeral = mixHash(Arrays.copyOfRange(second, 0, KEY));
    if (!mixKey(ephemeral, remoteEphemeral) || !mixKey(own, remoteEphemeral)) {
      return null;
    }
    byte[] remote = decryptAndHash(Arrays.copyOfRange(second, KEY, payloadAt));
    if (remote == null || !mixKey(ephemeral, remote)) {
      return null;
    }
    byte[] payload = decryptAndHash(Arrays.copyOfRange(second, payloadAt, second.length));
    return payload == null ? null : split(remote, payload);
  }

  private byte[] mixHash(byte[] data) {
    hash = Sha256.hash(hash, data);
    return data;
  }

  private boolean mixKey(X25519 pair, byte[] publicKey) {
    byte[] shared = pair.agree(publicKey);
    if (shared == null) {
      return false;
    }
    byte[][] keys = hkdf(shared);
    chainingKey = keys[0];
    cipher = new AesGcm(keys[1]);
    return true;
  }

  /** In this pattern each handshake key is used once, so every count is 0. */
  private byte[] encryptAndHash(byte[] plain) {
    return mixHash(requireNonNull(cipher).encrypt(0, hash, plain));
  }

  private byte @Nullable [] decryptAndHash(byte[] secret) {
    byte[] plain = requireNonNull(cipher).decrypt(0, hash, secret, 0);
    mixHash(secret);
    return plain;
  }

  private Result split(byte[] remote, byte[] payload) {
    byte[][] keys = hkdf(new byte[0]);
    return new Result(remote, payload, hash, new AesGcm(keys[0]), new AesGcm(keys[1]));
  }

  private byte[][] hkdf(byte[] material) {
    byte[] key = Sha256.hmac(chainingKey, material);
    byte[] first = Sha256.hmac(key, new byte[] {1});
    return new byte[][] {first, Sha256.hmac(key, first, new byte[] {2})};
  }
}
