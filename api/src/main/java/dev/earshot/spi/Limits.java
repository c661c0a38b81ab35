package dev.earshot.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.text.Normalizer;
import java.util.Objects;

/** The limits on what an app hands in, and the checks that name them. */
@Experimental
public final class Limits {
  /** A node id or a network name. */
  public static final int ID_BYTES = 128;

  /** A key, a topic or a status. */
  public static final int KEY_BYTES = 256;

  public static final int OFFER_VALUE_BYTES = 4 * 1024;
  public static final int OFFER_KEYS = 64;
  public static final int OFFERS = 100_000;
  public static final int PAYLOAD_BYTES = 64 * 1024;

  /** A payload as providers carry it, with the node's signature around it. */
  public static final int CARRIED_BYTES = PAYLOAD_BYTES + 96;

  /** A sealed payload as route providers carry it, with its topic inside. */
  public static final int SEALED_BYTES = CARRIED_BYTES + KEY_BYTES;

  public static final int NEIGHBORS = 1_000;
  public static final int NODES = 10_000;
  public static final int MIN_DATAGRAM_BYTES = 200;
  public static final int DATAGRAM_BYTES = 1_200;

  private Limits() {}

  /** Returns the name in NFC, if it is not empty and within the limit. */
  public static String name(String what, String name, int maxBytes) {
    if (Objects.requireNonNull(name, what).isEmpty()) {
      throw new IllegalArgumentException(
          "The " + what + " is empty; it takes 1 to " + maxBytes + " bytes of UTF-8");
    }
    // ASCII is in NFC as it is, and spares the JVM the loading of Unicode's tables.
    boolean isAscii = name.getBytes(UTF_8).length == name.length();
    return text(what, isAscii ? name : Normalizer.normalize(name, Normalizer.Form.NFC), maxBytes);
  }

  /** Returns the text unchanged, if UTF-8 can carry it within the limit. */
  public static String text(String what, String text, int maxBytes) {
    byte[] bytes = Objects.requireNonNull(text, what).getBytes(UTF_8);
    if (bytes.length > maxBytes) {
      throw new IllegalArgumentException(
          "The " + what + " has " + bytes.length + " bytes of UTF-8; the limit is " + maxBytes);
    }
    if (!new String(bytes, UTF_8).equals(text)) {
      throw new IllegalArgumentException(
          "The " + what + " holds half of a surrogate pair, which UTF-8 cannot carry");
    }
    return text;
  }
}
