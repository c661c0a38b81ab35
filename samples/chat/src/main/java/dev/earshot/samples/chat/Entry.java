package dev.earshot.samples.chat;

import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.Objects;
import java.util.UUID;

/**
 * One message in this user's history.
 *
 * @param number rises with each message that is written or arrives here
 * @param id the sender's name for it, by which a second copy is known
 * @param conversation the other person, or {@link #ROOM}
 */
record Entry(
    long number,
    UUID id,
    String conversation,
    String sender,
    String text,
    Instant written,
    State state,
    Postmark postmark) {

  /** Nobody can have this name. */
  static final String ROOM = "";

  enum State {
    RECEIVED,
    WAITING,
    /** On its way. For the room, which gives no receipts, that is the end. */
    SENT,
    /** With the other person's chat. */
    DELIVERED,
    /** No longer sent from here. A copy that had left may still arrive. */
    CANCELLED
  }

  enum Seal {
    NONE,
    SEALED,
    /** It came sealed, but not by the key that its sender's name has here. */
    OTHER_KEY
  }

  /**
   * How a message travels as mail.
   *
   * @param posting the id of this user's own mail in the outbox, or empty
   * @param sequence the sender's number for mail that arrived, or 0
   * @param authorKey the key that sealed mail which arrived, or empty
   */
  record Postmark(Seal seal, String posting, long sequence, String authorKey) {
    static final Postmark NONE = new Postmark(Seal.NONE, "", 0, "");
  }

  Entry {
    if (!Letter.fits(text)) {
      throw new IllegalArgumentException(Letter.LIMIT);
    }
  }

  boolean isInRoom() {
    return conversation.equals(ROOM);
  }

  boolean isPending() {
    return state == State.WAITING || (state == State.SENT && !isInRoom());
  }

  boolean canBeCancelled() {
    return isPending() && !isInRoom();
  }

  /** Tells whether both came as mail from one sender, who wrote this one later. */
  boolean overtook(Entry other) {
    return other.postmark.sequence > 0
        && postmark.sequence > other.postmark.sequence
        && sender.equals(other.sender);
  }

  Entry with(State next) {
    return new Entry(number, id, conversation, sender, text, written, next, postmark);
  }

  Entry with(Postmark next) {
    return new Entry(number, id, conversation, sender, text, written, state, next);
  }

  /** Marks mail that arrived sealed by whether it came from the key that its sender has now. */
  Entry checkedAgainst(String sendersKey) {
    if (postmark.authorKey.isEmpty()) {
      return this;
    }
    Seal seal = postmark.authorKey.equals(sendersKey) ? Seal.SEALED : Seal.OTHER_KEY;
    return with(new Postmark(seal, postmark.posting, postmark.sequence, postmark.authorKey));
  }

  JsonObject toJson() {
    return new JsonObject()
        .put("number", number)
        .put("id", id.toString())
        .put("conversation", conversation)
        .put("sender", sender)
        .put("text", text)
        .put("written", written)
        .put("state", state)
        .put("seal", postmark.seal)
        .put("posting", postmark.posting)
        .put("sequence", postmark.sequence)
        .put("authorKey", postmark.authorKey);
  }

  /** The files of the first release have no postmark. */
  static Entry fromJson(JsonObject json) {
    return new Entry(
        json.getLong("number"),
        UUID.fromString(json.getString("id")),
        Objects.requireNonNull(json.getString("conversation")),
        Objects.requireNonNull(json.getString("sender")),
        json.getString("text"),
        Instant.parse(json.getString("written")),
        State.valueOf(json.getString("state")),
        new Postmark(
            Seal.valueOf(json.getString("seal", Seal.NONE.name())),
            Objects.requireNonNull(json.getString("posting", "")),
            json.getLong("sequence", 0L),
            Objects.requireNonNull(json.getString("authorKey", ""))));
  }
}
