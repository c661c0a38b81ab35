package dev.earshot.spi;

import dev.earshot.NodeId;
import java.nio.ByteBuffer;

/**
 * Signs what this node says, and checks what others are said to have said. A signature takes about
 * a millisecond either way. While too many are due, the node holds back incoming frames; a protocol
 * that signs much of its own accord heeds {@link #delayNanos}.
 */
@Experimental
public interface Signatures {
  int BYTES = 64;

  /** What is signed, so that one kind cannot pass for another. The names are part of the format. */
  enum Purpose {
    OFFER,
    WITHDRAWAL,
    BULLETIN,
    STATUS,
    BROADCAST,
    MESSAGE,
    REQUEST,
    ANSWER
  }

  /** Tells whether this node has an identity. */
  boolean signs();

  /** Returns the signature of the buffer's remaining bytes, or no bytes without an identity. */
  byte[] sign(Purpose purpose, ByteBuffer content);

  /** Tells whether this node trusts a key for the id, and so checks all that bears it. */
  boolean verifies(NodeId id);

  /**
   * Tells whether the content may be kept and passed on: the author's key signed it, or none is
   * known. The node counts a refusal.
   *
   * @param signature no bytes, if the content came unsigned
   */
  boolean admits(NodeId author, Purpose purpose, ByteBuffer content, byte[] signature);

  /**
   * Returns how often {@link #admits} has refused for want of time to check. If a call raises it,
   * the content is not known to be forged, and whatever should have held it is incomplete.
   */
  default long skippedChecks() {
    return 0;
  }

  /** Tells whether the app is to see what was admitted of that author. */
  boolean shows(NodeId author);

  /** Returns how long more signatures should wait; 0 if they may be made now. */
  long delayNanos();
}
