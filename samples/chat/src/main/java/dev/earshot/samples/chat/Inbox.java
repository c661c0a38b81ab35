package dev.earshot.samples.chat;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.earshot.Earshot;
import dev.earshot.Message;
import dev.earshot.Subscription;
import dev.earshot.samples.chat.Entry.Postmark;
import dev.earshot.samples.chat.Entry.Seal;
import dev.earshot.samples.chat.Entry.State;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.InstantSource;
import org.jspecify.annotations.Nullable;

/** Puts what arrives into the history, once. */
final class Inbox {
  private final Earshot node;
  private final History history;
  private final Contacts contacts;
  private final InstantSource clock;
  private final Chat.Listener listener;
  private Subscription mail;

  /** Mail that the disk did not take. The rest waits in the node until this is saved. */
  private @Nullable Message unsaved;

  Inbox(
      Earshot node,
      History history,
      Contacts contacts,
      InstantSource clock,
      Chat.Listener listener) {
    this.node = node;
    this.history = history;
    this.contacts = contacts;
    this.clock = clock;
    this.listener = listener;
    node.messages().onMessage(Letter.ROOM_TOPIC, message -> takeLive(Entry.ROOM, message));
    node.messages()
        .onRequest(
            Letter.DIRECT_TOPIC,
            message ->
                takeLive(message.sender().value(), message)
                    ? completedFuture(new byte[0])
                    : failedFuture(new IllegalStateException("Not saved")));
    mail = node.mail().onMail(Letter.DIRECT_TOPIC, this::onMail);
  }

  void retry() {
    if (unsaved != null && takeMail(unsaved)) {
      unsaved = null;
      mail = node.mail().onMail(Letter.DIRECT_TOPIC, this::onMail);
    }
  }

  private void onMail(Message message) {
    if (!takeMail(message)) {
      unsaved = message;
      mail.close();
    }
  }

  /** Tells whether the chat is done with it. */
  private boolean takeMail(Message message) {
    ByteBuffer in = ByteBuffer.wrap(message.payload());
    long sequence = in.remaining() < Long.BYTES ? 0 : in.getLong();
    String sender = message.sender().value();
    String key = message.authorKey().orElse("");
    return Letter.decode(in)
        .map(
            letter ->
                save(sender, message, letter, new Postmark(sealOf(message), "", sequence, key)))
        .orElse(true);
  }

  private Seal sealOf(Message mail) {
    return mail.authorKey()
        .map(key -> contacts.hear(mail.sender().value(), key) ? Seal.SEALED : Seal.OTHER_KEY)
        .orElse(Seal.NONE);
  }

  /** Tells whether it is now in the history. */
  private boolean takeLive(String conversation, Message message) {
    return Letter.decode(ByteBuffer.wrap(message.payload()))
        .map(letter -> save(conversation, message, letter, Postmark.NONE))
        .orElse(false);
  }

  private boolean save(String conversation, Message from, Letter letter, Postmark mark) {
    String sender = from.sender().value();
    Instant posted = clock.instant().minus(from.age());
    try {
      if (!history.contains(sender, letter.id())) {
        history.add(conversation, sender, letter, posted, State.RECEIVED, mark);
      }
      return true;
    } catch (Store.Failure e) {
      listener.onProblem(e.getMessage());
      return false;
    }
  }
}
