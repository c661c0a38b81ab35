package dev.earshot;

import dev.earshot.spi.Text;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A broadcast, direct message or request that arrived. */
public final class Message {
  private final NodeId sender;
  private final byte[] payload;
  private final int hops;
  private final boolean sealed;

  private Message(NodeId sender, byte[] payload, int hops, boolean sealed) {
    this.sender = Objects.requireNonNull(sender, "sender");
    this.payload = payload;
    this.hops = hops;
    this.sealed = sealed;
  }

  /** Returns a message with a copy of the payload. */
  public static Message of(NodeId sender, byte[] payload, int hops) {
    if (hops < 0) {
      throw new IllegalArgumentException("The hops must be 0 or more, not " + hops);
    }
    return new Message(sender, payload.clone(), hops, false);
  }

  /** Returns this message, marked as one that came sealed. */
  public Message asSealed() {
    return new Message(sender, payload, hops, true);
  }

  /** Returns the node that sent it. */
  public NodeId sender() {
    return sender;
  }

  /** Returns a copy of the payload. */
  public byte[] payload() {
    return payload.clone();
  }

  /** Returns the number of links that it crossed: 1 from a neighbour, 0 from this node itself. */
  public int hops() {
    return hops;
  }

  /**
   * Tells whether it was sealed from end to end, so that no relay could read it. Whether the sender
   * is who it claims to be is a question for {@link Earshot#isVerified}.
   */
  public boolean isSealed() {
    return sealed;
  }

  /** Compares sender, payload and hops. How the message was protected on its way does not count. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Message that
        && sender.equals(that.sender)
        && Arrays.equals(payload, that.payload)
        && hops == that.hops;
  }

  @Override
  public int hashCode() {
    return Objects.hash(sender, Arrays.hashCode(payload), hops);
  }

  @Override
  public String toString() {
    return "Message[%s bytes from %s, %s hops]"
        .formatted(payload.length, Text.quote(sender.value()), hops);
  }
}
