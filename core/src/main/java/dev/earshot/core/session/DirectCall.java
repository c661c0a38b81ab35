package dev.earshot.core.session;

import dev.earshot.NodeId;
import dev.earshot.spi.Reply;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * One of the app's direct messages or requests, before it is known whether it will be sealed.
 *
 * @param time for how long it is tried; null leaves that to the route provider
 */
@SuppressWarnings("ArrayRecordComponent") // These are never compared.
public record DirectCall(
    NodeId to,
    boolean isRequest,
    String topic,
    byte[] payload,
    @Nullable Duration time,
    Unsealed unsealed) {

  /** The call's other form, for a peer that gets it unsealed. */
  public interface Unsealed {
    /** Tells whether {@link #payload} is ready, and costs no signature. */
    boolean isSigned();

    byte[] payload();

    /** Returns the reply that checks an unsealed answer, and passes its payload on. */
    Reply<byte[]> awaitAnswer(Reply<byte[]> reply);
  }
}
