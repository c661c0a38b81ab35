package dev.earshot.spi;

import static java.nio.charset.StandardCharsets.UTF_8;

/** The hash functions of the wire format. They spread well, but are not cryptographic. */
@Experimental
public final class Hashes {
  private Hashes() {}

  /** Returns the 64-bit FNV-1a of the text's UTF-8, passed through {@link #mix}. */
  public static long of(String text) {
    long hash = 0xcbf29ce484222325L;
    for (byte b : text.getBytes(UTF_8)) {
      hash = (hash ^ (b & 0xff)) * 0x100000001b3L;
    }
    return mix(hash);
  }

  /** Returns a hash of two values, in which their order matters. */
  public static long of(long first, long second) {
    return mix(mix(first) + second);
  }

  /** Scrambles the bits, one to one, with SplitMix64's finalizer. */
  public static long mix(long value) {
    long z = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }
}
