package dev.earshot.spi;

import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.Subscription;
import java.time.Duration;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;

/** Carries a message to one node, over many hops. */
@Experimental
public interface RouteProtocol extends Protocol {
  /** Sets who takes messages by topic, and says whether a listener got them. */
  void deliverTo(BiPredicate<String, Message> inbox);

  void send(NodeId to, String topic, byte[] payload, Duration keepTrying, Reply<Void> receipt);

  void request(NodeId to, String topic, byte[] payload, Duration timeout, Reply<byte[]> answer);

  Subscription onRequest(String topic, BiConsumer<Message, Reply<byte[]>> handler);
}
