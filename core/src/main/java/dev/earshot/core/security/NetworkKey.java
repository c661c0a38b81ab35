package dev.earshot.core.security;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.spi.KeyText;
import dev.earshot.toolkit.table.BoundedMap;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.text.Normalizer;
import javax.crypto.Mac;
import javax.crypto.SecretKey;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;

/** One shared secret, from which each run has an AES key of its own. For one thread at a time. */
public final class NetworkKey {
  private static final int MIN_PASSPHRASE = 16;
  private static final int STRETCH_ROUNDS = 600_000;
  private static final int CACHED_RUNS = 256;
  private static final String HMAC = "HmacSHA256";

  private final Mac mac;
  private final byte[] label;

  /** Junk can push keys out, which costs no more than deriving one for each datagram. */
  private final BoundedMap<Long, SecretKey> byRun = new BoundedMap<>(CACHED_RUNS);

  /** Takes a text that has passed {@link #check}. A passphrase costs a fraction of a second. */
  NetworkKey(String text, String network) {
    label = ("earshot seal " + network).getBytes(UTF_8);
    try {
      byte[] secret = KeyText.resembles(text) ? KeyText.NETWORK.read(text) : stretch(text, network);
      mac = Mac.getInstance(HMAC);
      mac.init(new SecretKeySpec(secret, HMAC));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This JVM lacks PBKDF2 or HMAC with SHA-256", e);
    }
  }

  /** Returns the text if it is a whole key or a long passphrase. A damaged key is neither. */
  static String check(String text) {
    if (KeyText.resembles(text)) {
      KeyText.NETWORK.read(text);
    } else if (text.codePointCount(0, text.length()) < MIN_PASSPHRASE) {
      throw new IllegalArgumentException(
          "expected a key from earshot keygen, or a passphrase of at least %d characters"
              .formatted(MIN_PASSPHRASE));
    }
    return text;
  }

  public SecretKey ofRun(long run) {
    return byRun.getOrPut(run, () -> derive(run));
  }

  private SecretKey derive(long run) {
    mac.update(label);
    return new SecretKeySpec(
        mac.doFinal(ByteBuffer.allocate(Long.BYTES).putLong(run).array()), "AES");
  }

  private static byte[] stretch(String passphrase, String network) throws GeneralSecurityException {
    PBEKeySpec spec =
        new PBEKeySpec(
            Normalizer.normalize(passphrase, Normalizer.Form.NFC).toCharArray(),
            ("earshot passphrase " + network).getBytes(UTF_8),
            STRETCH_ROUNDS,
            256);
    return SecretKeyFactory.getInstance("PBKDF2WithHmacSHA256").generateSecret(spec).getEncoded();
  }
}
