package dev.earshot.spi;

import dev.earshot.Message;

/** The node's listeners and handlers, as the protocols that carry messages see them. */
@Experimental
public interface Recipient {
  /** What became of a message. */
  enum Verdict {
    /** It is queued for the app. */
    TAKEN,
    NO_LISTENER,
    /** Whoever listens has too much queued. */
    FULL
  }

  /** Offers a message to the topic's listeners. */
  Verdict offer(String topic, Message message);

  /** Offers a request to the topic's handler. The reply is used on the protocol thread. */
  Verdict ask(String topic, Message request, Reply<byte[]> answer);
}
