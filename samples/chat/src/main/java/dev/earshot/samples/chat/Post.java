package dev.earshot.samples.chat;

import dev.earshot.Earshot;
import dev.earshot.EarshotException;
import dev.earshot.NodeId;
import dev.earshot.Posting;
import dev.earshot.samples.chat.Contacts.Contact;
import dev.earshot.samples.chat.Entry.Postmark;
import dev.earshot.samples.chat.Entry.Seal;
import dev.earshot.samples.chat.Entry.State;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Sends direct messages as mail: the entry's number in 8 bytes, and then its {@link Letter}. Mail
 * that ends without a receipt is posted anew, since the reader knows a second copy by its id.
 */
final class Post {
  private static final Duration LIFETIME = Duration.ofDays(30);

  private final Earshot node;
  private final History history;
  private final Contacts contacts;
  private final InstantSource clock;
  private final Chat.Listener listener;
  private final Map<UUID, Posting> postings = new HashMap<>();

  Post(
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
    for (Posting posting : node.mail().outbox()) {
      history.pending().stream()
          .filter(entry -> entry.postmark().posting().equals(posting.id()))
          .findAny()
          .ifPresentOrElse(entry -> follow(entry.id(), posting), posting::cancel);
    }
  }

  /** Posts the message unless it is in the outbox, sealed if its reader's key is known. */
  void send(Entry entry) {
    if (postings.containsKey(entry.id())) {
      return;
    }
    NodeId to = NodeId.of(entry.conversation());
    byte[] letter = Letter.of(entry, clock.instant()).encode();
    byte[] payload =
        ByteBuffer.allocate(Long.BYTES + letter.length).putLong(entry.number()).put(letter).array();
    Contact contact = contacts.get(entry.conversation());
    Posting posting;
    try {
      posting =
          contact == null || node.isVerified(to)
              ? node.mail().post(to, Letter.DIRECT_TOPIC, payload, LIFETIME)
              : node.mail().post(to, contact.key(), Letter.DIRECT_TOPIC, payload, LIFETIME);
    } catch (IllegalArgumentException unusable) {
      listener.onProblem("Nothing can be sealed for the key that " + to + " has shown; forget it.");
      return;
    }
    follow(entry.id(), posting);
    Seal seal = posting.isSealed() ? Seal.SEALED : Seal.NONE;
    history.update(entry.id(), pending -> pending.with(new Postmark(seal, posting.id(), 0, "")));
  }

  void withdraw(Entry entry) {
    Posting posting = postings.remove(entry.id());
    if (posting != null) {
      posting.cancel();
    }
  }

  private void follow(UUID id, Posting posting) {
    postings.put(id, posting);
    var unused = posting.delivered().whenComplete((none, failure) -> onEnd(id, posting, failure));
  }

  private void onEnd(UUID id, Posting posting, @Nullable Throwable failure) {
    postings.remove(id, posting);
    if (failure == null) {
      history.update(id, pending -> pending.with(State.DELIVERED));
    } else if (failure instanceof EarshotException e
        && e.reason() == EarshotException.Reason.OTHER) {
      listener.onProblem(String.valueOf(e.getMessage()));
    }
  }
}
