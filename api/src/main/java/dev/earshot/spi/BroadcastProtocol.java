package dev.earshot.spi;

/** Carries a message to every other node, once. */
@Experimental
public interface BroadcastProtocol extends Protocol {
  /** Sets who takes the messages that arrive. Called before any frame. */
  void deliverTo(Recipient recipient);

  /** Sends a payload that the node has checked and copied. The node bounds how many are pending. */
  void broadcast(String topic, byte[] payload, Reply<Void> sent);
}
