package dev.earshot;

import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/**
 * Messages that wait for their reader, and that other nodes carry to it. Apps do not implement this
 * interface.
 *
 * <p>With the setting {@code mail.folder}, mail outlasts the process. Without it, all is in memory.
 */
public interface Mail {
  /**
   * Sends at once if the reader is present, and else by way of the nodes that this one meets. The
   * payload is copied at the call.
   *
   * <p>A node never drops its own mail to make room. While 16 MiB are in the outbox it refuses new
   * mail: both futures of the posting have then failed with {@code OVERLOADED}. With {@code
   * sealed.only}, mail that cannot be sealed is refused likewise, with {@code OTHER}.
   *
   * @param topic 1 to 256 bytes of UTF-8
   * @param payload up to 64 KiB
   * @param lifetime how long the mail may take, from 1 ms to 30 days
   * @throws IllegalArgumentException if one of those is past its limit
   */
  Posting post(NodeId to, String topic, byte[] payload, Duration lifetime);

  /**
   * Posts mail that is sealed for the given key, whichever keys this node trusts. It is for apps
   * that learn keys while they run, and check {@link Message#authorKey} themselves.
   *
   * @param readerKey the {@linkplain Earshot#publicKey public key} of the reader's identity
   * @throws IllegalArgumentException also if the text is not a public key
   * @throws IllegalStateException if this node has no identity
   */
  Posting post(NodeId to, String readerKey, String topic, byte[] payload, Duration lifetime);

  /**
   * Returns the postings that wait for their receipt, oldest first, also those of earlier runs. The
   * list is a snapshot.
   */
  List<Posting> outbox();

  /**
   * Receives the mail on a topic, beginning with what has waited for a listener. Mail counts as
   * delivered once all of the topic's listeners have returned or thrown. If the process dies before
   * that is on disk, the mail comes again, as a {@linkplain Message#isRedelivery redelivery}.
   */
  Subscription onMail(String topic, Consumer<Message> listener);
}
