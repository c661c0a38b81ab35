package dev.earshot.spi;

import dev.earshot.NodeId;
import org.jspecify.annotations.Nullable;

/**
 * Seals content for one reader, who need not be in reach. Sealing and opening take about two
 * milliseconds, and count as signatures do: see {@link Signatures#delayNanos}.
 */
@Experimental
public interface Sealer {
  /** The most that sealing adds. It adds 113 bytes where one key is trusted for the reader. */
  int MAX_OVERHEAD = 1_073;

  /** Tells whether this node has an identity, and trusts a key for the reader. For any thread. */
  boolean sealsFor(NodeId reader);

  /** Tells whether the setting {@code sealed.only} refuses what is not sealed. For any thread. */
  boolean isRequired();

  /**
   * Returns the content in a form that only the reader can open, and only as this node's, in this
   * network and with these associated bytes.
   *
   * @throws IllegalStateException unless {@link #sealsFor} that reader
   */
  byte[] seal(NodeId reader, byte[] associated, byte[] content);

  /** Seals for that public key alone, whichever keys are trusted for the reader. */
  byte[] seal(NodeId reader, String readerKey, byte[] associated, byte[] content);

  /** Returns the public key of the author of content that {@link #open} has opened. */
  String authorKey(byte[] sealed);

  /**
   * Returns the content, or null if it is damaged or not for this node. If this node trusts a key
   * for the author, the content must also have been sealed with that.
   */
  byte @Nullable [] open(NodeId author, byte[] associated, byte[] sealed);

  /** Returns bytes that nobody can guess. A simulation draws them from its seed. */
  byte[] secret(int bytes);
}
