package dev.earshot.spi;

import dev.earshot.EarshotException;
import dev.earshot.Echo;
import dev.earshot.NodeId;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Carries a message to one node, over many hops. The node has checked and copied the payloads, and
 * bounds how many are pending.
 */
@Experimental
public interface RouteProtocol extends Protocol {
  /** Sets who takes the messages and requests that arrive. Called before any frame. */
  void deliverTo(Recipient recipient);

  /** Sends a message, and tries for that long or, given null, as long as it sees fit. */
  void send(
      NodeId to, String topic, byte[] payload, @Nullable Duration keepTrying, Reply<Void> receipt);

  /** Sends a request, and waits for the answer. */
  void request(NodeId to, String topic, byte[] payload, Duration timeout, Reply<byte[]> answer);

  /** Measures the way to a node, and fails as {@link #send} does. */
  default void ping(NodeId to, Reply<Echo> echo) {
    echo.fail(EarshotException.Reason.OTHER, "This route provider cannot ping.");
  }
}
