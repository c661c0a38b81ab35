package dev.earshot.core.io;

import dev.earshot.core.security.KeyRing;
import dev.earshot.core.security.NetworkKey;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.random.RandomGenerator;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import org.jspecify.annotations.Nullable;

/**
 * Encrypts and authenticates datagrams with AES-256-GCM, under a key that belongs to one run.
 *
 * <pre>
 * header, as associated data | serial 8 | frames, encrypted | GCM tag 16
 * </pre>
 *
 * The serial is the nonce. It starts at random and rises with every sealing, also of a datagram
 * that the transport then refuses. So a nonce repeats only if two runs draw the same 64-bit id, and
 * their serials then meet too.
 */
public final class DatagramCipher {
  private static final int TAG_BYTES = 16;
  static final int OVERHEAD_BYTES = Long.BYTES + TAG_BYTES;

  private final KeyRing ring;
  private final Cipher sealer = cipher();
  private final Cipher opener = cipher();
  private long serial;

  DatagramCipher(KeyRing ring) {
    this.ring = ring;
  }

  void beginRun(RandomGenerator random) {
    serial = random.nextLong();
  }

  /** Returns the sealed form of a datagram. Its header must say that it is sealed. */
  ByteBuffer seal(ByteBuffer plain) {
    int header = Envelope.headerSize(plain);
    ByteBuffer sealed = ByteBuffer.allocate(plain.limit() + OVERHEAD_BYTES);
    sealed.put(plain.slice(0, header)).putLong(serial++);
    try {
      prepare(sealer, Cipher.ENCRYPT_MODE, ring.keys().get(0), sealed);
      sealer.doFinal(plain.position(header), sealed);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES-GCM failed to seal", e);
    }
    return sealed.flip();
  }

  /** Returns the frames of a sealed datagram, or null if no key opens it. */
  @Nullable ByteBuffer open(ByteBuffer sealed) {
    int start = Envelope.headerSize(sealed) + Long.BYTES;
    byte[] secret = new byte[sealed.limit() - start];
    sealed.get(start, secret);
    for (NetworkKey key : ring.keys()) {
      try {
        prepare(opener, Cipher.DECRYPT_MODE, key, sealed);
        return ByteBuffer.wrap(opener.doFinal(secret));
      } catch (AEADBadTagException e) {
        // The next key may fit.
      } catch (GeneralSecurityException e) {
        throw new IllegalStateException("AES-GCM failed to open", e);
      }
    }
    return null;
  }

  public static long serialOf(ByteBuffer sealed) {
    return sealed.getLong(Envelope.headerSize(sealed));
  }

  private static void prepare(Cipher cipher, int mode, NetworkKey key, ByteBuffer sealed)
      throws GeneralSecurityException {
    byte[] nonce = ByteBuffer.allocate(12).putLong(4, serialOf(sealed)).array();
    cipher.init(mode, key.ofRun(Envelope.run(sealed)), new GCMParameterSpec(8 * TAG_BYTES, nonce));
    byte[] header = new byte[Envelope.headerSize(sealed)];
    sealed.get(0, header);
    Envelope.clearTag(header);
    cipher.updateAAD(header);
  }

  private static Cipher cipher() {
    try {
      return Cipher.getInstance("AES/GCM/NoPadding");
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This JVM lacks AES-GCM", e);
    }
  }
}
