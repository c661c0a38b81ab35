package dev.earshot;

import dev.earshot.spi.Text;
import java.time.Duration;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A broadcast, direct message, request or piece of mail that arrived. */
public final class Message {
  private final NodeId sender;
  private final byte[] payload;
  private final int hops;
  private final boolean sealed;
  private final @Nullable Posted posted;

  /** What only mail has. */
  private record Posted(String id, boolean redelivery, Duration age, @Nullable String authorKey) {}

  private Message(
      NodeId sender, byte[] payload, int hops, boolean sealed, @Nullable Posted posted) {
    this.sender = Objects.requireNonNull(sender, "sender");
    this.payload = payload;
    this.hops = hops;
    this.sealed = sealed;
    this.posted = posted;
  }

  /** Returns a message with a copy of the payload. */
  public static Message of(NodeId sender, byte[] payload, int hops) {
    if (hops < 0) {
      throw new IllegalArgumentException("The hops must be 0 or more, not " + hops);
    }
    return new Message(sender, payload.clone(), hops, false, null);
  }

  /** Returns this message, marked as one that came sealed. */
  public Message asSealed() {
    return new Message(sender, payload, hops, true, posted);
  }

  /**
   * Returns this message, marked as the mail of that posting.
   *
   * @param authorKey the public key that sealed it, or null if it is not sealed
   */
  public Message asMail(
      String postingId, boolean redelivery, Duration age, @Nullable String authorKey) {
    Objects.requireNonNull(postingId, "postingId");
    Objects.requireNonNull(age, "age");
    return new Message(
        sender,
        payload,
        hops,
        authorKey != null,
        new Posted(postingId, redelivery, age, authorKey));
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

  /** Returns the sender's {@link Posting#id} if this is mail. It is unique for that sender. */
  public Optional<String> postingId() {
    return Optional.ofNullable(posted).map(Posted::id);
  }

  /** Returns how long ago this mail was posted, as its carriers say. It is 0 for all but mail. */
  public Duration age() {
    return posted == null ? Duration.ZERO : posted.age();
  }

  /**
   * Returns the public key of the identity that sealed this mail. Only the key's owner, or this
   * node, can have done so. It is empty for mail that is not sealed, and for all but mail.
   */
  public Optional<String> authorKey() {
    return Optional.ofNullable(posted).map(Posted::authorKey);
  }

  /**
   * Tells whether this is mail that a listener may have had before, because an earlier run ended
   * while handing it over. The {@link #postingId} is then the same.
   */
  public boolean isRedelivery() {
    return posted != null && posted.redelivery();
  }

  /** Compares sender, payload and hops. How the message was protected or posted does not count. */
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
