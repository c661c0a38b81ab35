package dev.earshot.spi;

import dev.earshot.Message;
import java.util.function.BiPredicate;

/** Carries a message to every node. */
@Experimental
public interface BroadcastProtocol extends Protocol {
  /** Sets who takes messages by topic, and says whether a listener got them. */
  void deliverTo(BiPredicate<String, Message> inbox);

  void broadcast(String topic, byte[] payload, Reply<Void> sent);
}
