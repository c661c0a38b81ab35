package dev.earshot.udp;

import dev.earshot.udp.config.Addresses;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The transport's own datagrams.
 *
 * <pre>
 * challenge    = 0xEB 0x01 | cookie 8
 * response     = 0xEB 0x02 | the same cookie
 * announcement = 0xEB 0x02 | "IPv4" | the sender's IPv4 address 4, in the IPv6 group
 * </pre>
 *
 * An announcement has the form of a response, so a node that does not know it drops it quietly.
 */
record CookieMessage(boolean isChallenge, long cookie) {
  static final int BYTES = 10;

  private static final short CHALLENGE = (short) 0xeb01;
  private static final short RESPONSE = (short) 0xeb02;
  private static final long ANNOUNCEMENT = 0x49507634L;

  static CookieMessage challenge(long cookie) {
    return new CookieMessage(true, cookie);
  }

  static CookieMessage response(long cookie) {
    return new CookieMessage(false, cookie);
  }

  static CookieMessage announcement(InetAddress v4) {
    return response(ANNOUNCEMENT << 32 | (ByteBuffer.wrap(v4.getAddress()).getInt() & 0xffffffffL));
  }

  /** Returns null for any other datagram. */
  static @Nullable CookieMessage decode(byte[] datagram) {
    if (datagram.length != BYTES) {
      return null;
    }
    ByteBuffer in = ByteBuffer.wrap(datagram);
    short kind = in.getShort();
    return kind == CHALLENGE || kind == RESPONSE
        ? new CookieMessage(kind == CHALLENGE, in.getLong())
        : null;
  }

  byte[] encode() {
    return ByteBuffer.allocate(BYTES)
        .putShort(isChallenge ? CHALLENGE : RESPONSE)
        .putLong(cookie)
        .array();
  }

  /** Returns the address in it, if it is an announcement. */
  @Nullable InetAddress announced() {
    return !isChallenge && cookie >>> 32 == ANNOUNCEMENT ? Addresses.v4((int) cookie) : null;
  }
}
