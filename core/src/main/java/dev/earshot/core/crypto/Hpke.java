package dev.earshot.core.crypto;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.earshot.toolkit.wire.FrameWriter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * HPKE (RFC 9180) in auth mode, with DHKEM(X25519, HKDF-SHA256), HKDF-SHA256 and AES-128-GCM. The
 * encapsulated key is the ephemeral public key.
 */
public final class Hpke {
  private static final int MODE_AUTH = 2;
  private static final int KEM_ID = 0x20;
  private static final int KDF_ID = 1;
  private static final int AEAD_ID = 1;
  private static final int AES_KEY_BYTES = 16;

  private static final byte[] EMPTY = {};

  /** HKDF takes an empty salt for one of zeros. */
  private static final byte[] NO_SALT = new byte[Sha256.BYTES];

  private static final byte[] VERSION = ascii("HPKE-v1");
  private static final byte[] KEM = new FrameWriter().bytes(ascii("KEM")).int16(KEM_ID).toArray();
  private static final byte[] SUITE =
      new FrameWriter().bytes(ascii("HPKE")).int16(KEM_ID).int16(KDF_ID).int16(AEAD_ID).toArray();

  private Hpke() {}

  /** Does SetupAuthS. Returns null if the recipient's key has small order. */
  public static @Nullable AesGcm sender(
      X25519 ephemeral, X25519 sender, byte[] recipient, byte[] info) {
    return schedule(
        ephemeral.agree(recipient),
        sender.agree(recipient),
        join(ephemeral.publicKey(), recipient, sender.publicKey()),
        info);
  }

  /** Does SetupAuthR. Returns null if either public key has small order. */
  public static @Nullable AesGcm recipient(
      byte[] ephemeral, byte[] sender, X25519 recipient, byte[] info) {
    return schedule(
        recipient.agree(ephemeral),
        recipient.agree(sender),
        join(ephemeral, recipient.publicKey(), sender),
        info);
  }

  private static @Nullable AesGcm schedule(
      byte @Nullable [] withEphemeral, byte @Nullable [] withSender, byte[] keys, byte[] info) {
    if (withEphemeral == null || withSender == null) {
      return null;
    }
    byte[] extracted = extract(KEM, NO_SALT, "eae_prk", join(withEphemeral, withSender));
    byte[] shared = expand(KEM, extracted, "shared_secret", keys, Sha256.BYTES);
    byte[] context =
        join(
            new byte[] {MODE_AUTH},
            extract(SUITE, NO_SALT, "psk_id_hash", EMPTY),
            extract(SUITE, NO_SALT, "info_hash", info));
    byte[] secret = extract(SUITE, shared, "secret", EMPTY);
    return new AesGcm(
        expand(SUITE, secret, "key", context, AES_KEY_BYTES),
        expand(SUITE, secret, "base_nonce", context, AesGcm.NONCE_BYTES));
  }

  private static byte[] extract(byte[] suite, byte[] salt, String label, byte[] material) {
    return Sha256.hmac(salt, VERSION, suite, ascii(label), material);
  }

  /** No length here is above that of a hash, so HKDF's first block is enough. */
  private static byte[] expand(byte[] suite, byte[] key, String label, byte[] info, int length) {
    byte[] size = {0, (byte) length};
    return Arrays.copyOf(
        Sha256.hmac(key, size, VERSION, suite, ascii(label), info, new byte[] {1}), length);
  }

  private static byte[] join(byte[]... parts) {
    FrameWriter out = new FrameWriter();
    Arrays.stream(parts).forEach(out::bytes);
    return out.toArray();
  }

  private static byte[] ascii(String text) {
    return text.getBytes(US_ASCII);
  }
}
