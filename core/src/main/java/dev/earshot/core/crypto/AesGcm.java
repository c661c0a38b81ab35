package dev.earshot.core.crypto;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * One AES-GCM key, whose nonces are a counter laid over a base by exclusive or. The caller never
 * encrypts two different things under one count.
 */
public final class AesGcm {
  public static final int TAG_BYTES = 16;
  static final int NONCE_BYTES = 12;

  private final SecretKeySpec key;
  private final byte[] baseNonce;

  public AesGcm(byte[] key) {
    this(key, new byte[NONCE_BYTES]);
  }

  AesGcm(byte[] key, byte[] baseNonce) {
    this.key = new SecretKeySpec(key, "AES");
    this.baseNonce = baseNonce;
  }

  public byte[] encrypt(long count, byte[] associated, byte[] plain) {
    return encryptAfter(new byte[0], count, associated, plain);
  }

  /** Returns the prefix and then the ciphertext, which spares a copy of a large one. */
  public byte[] encryptAfter(byte[] prefix, long count, byte[] associated, byte[] plain) {
    byte[] out = new byte[prefix.length + plain.length + TAG_BYTES];
    System.arraycopy(prefix, 0, out, 0, prefix.length);
    try {
      cipher(Cipher.ENCRYPT_MODE, count, associated)
          .doFinal(plain, 0, plain.length, out, prefix.length);
      return out;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES-GCM failed to encrypt", e);
    }
  }

  /** Returns what the bytes from that offset on hold, or null if they are not authentic. */
  public byte @Nullable [] decrypt(long count, byte[] associated, byte[] secret, int offset) {
    if (secret.length - offset < TAG_BYTES) {
      return null;
    }
    try {
      return cipher(Cipher.DECRYPT_MODE, count, associated)
          .doFinal(secret, offset, secret.length - offset);
    } catch (AEADBadTagException e) {
      return null;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES-GCM failed to decrypt", e);
    }
  }

  private Cipher cipher(int mode, long count, byte[] associated) throws GeneralSecurityException {
    ByteBuffer nonce = ByteBuffer.wrap(baseNonce.clone());
    int at = NONCE_BYTES - Long.BYTES;
    nonce.putLong(at, nonce.getLong(at) ^ count);
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    cipher.init(mode, key, new GCMParameterSpec(Byte.SIZE * TAG_BYTES, nonce.array()));
    cipher.updateAAD(associated);
    return cipher;
  }
}
