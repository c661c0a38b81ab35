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

  private Message(NodeId sender, byte[] payload, int hops) {
    this.sender = Objects.requireNonNull(sender, "sender");
    this.payload = payload.clone();
    this.hops = hops;
  }

  /** Returns a message with a copy of the payload. */
  public static Message of(NodeId sender, byte[] payload, int hops) {
    if (hops < 0) {
      throw new IllegalArgumentException("The hops must be 0 or more, not " + hops);
    }
    return new Message(sender, payload, hops);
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
