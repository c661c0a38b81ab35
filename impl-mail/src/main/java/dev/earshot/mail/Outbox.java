package dev.earshot.mail;

import dev.earshot.EarshotException.Reason;
import dev.earshot.mail.store.Copy;
import dev.earshot.mail.store.MailStore;
import dev.earshot.spi.MailProtocol.Outgoing;
import dev.earshot.spi.Text;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** This node's own mail, from the app's call to the receipt or the end of its lifetime. */
final class Outbox {
  /** What a closing node seals out of turn, in about two seconds. */
  private static final int MAX_FLUSHED = 1_000;

  private static final String CANCELLED = "The posting was cancelled.";

  @SuppressWarnings("ArrayRecordComponent") // Drafts are never compared.
  private record Draft(String topic, byte[] payload, long lifetimeMillis, long postedAt) {}

  private final MailStore store;
  private final Sealing sealing;
  private final Consumer<Copy> onPosted;
  private final Map<Outgoing, Draft> drafts = new LinkedHashMap<>();
  private final Map<Outgoing, Copy> copies = new HashMap<>();
  private boolean isScheduled;

  Outbox(MailStore store, Sealing sealing, Consumer<Copy> onPosted) {
    this.store = store;
    this.sealing = sealing;
    this.onPosted = onPosted;
  }

  void post(Outgoing posting, String topic, byte[] payload, Duration lifetime) {
    drafts.put(posting, new Draft(topic, payload, lifetime.toMillis(), store.clock.millis()));
    scheduleNext();
  }

  private void scheduleNext() {
    if (!isScheduled && !drafts.isEmpty()) {
      isScheduled = true;
      sealing.schedule(
          () -> {
            isScheduled = false;
            storeNext();
            scheduleNext();
          });
    }
  }

  private void storeNext() {
    if (drafts.isEmpty()) {
      return;
    }
    var first = drafts.entrySet().iterator().next();
    Outgoing posting = first.getKey();
    Draft draft = first.getValue();
    drafts.remove(posting);
    Copy copy =
        new Copy(
            sealing.wrap(posting, draft.topic(), draft.payload(), draft.lifetimeMillis()),
            draft.postedAt(),
            Copy.FULL_SHARE,
            0);
    copy.posting = posting;
    copies.put(posting, copy);
    store.add(copy, failure -> onWritten(posting, copy, failure));
  }

  private void onWritten(Outgoing posting, Copy copy, @Nullable String failure) {
    if (failure != null) {
      copies.remove(posting);
      posting.onFailed(Reason.OTHER, failure);
    } else if (store.holds(copy)) {
      posting.onStored();
      onPosted.accept(copy);
    }
  }

  /** Stores what the app has posted just before it closed the node. */
  void flush() {
    for (int i = 0; i < MAX_FLUSHED; i++) {
      storeNext();
    }
  }

  /** Takes a copy from an earlier run, if it is this node's own. */
  void restore(Copy copy) {
    if (copy.posting != null) {
      copies.put(copy.posting, copy);
    }
  }

  void cancel(Outgoing posting) {
    drafts.remove(posting);
    Copy copy = copies.remove(posting);
    if (copy != null && store.holds(copy)) {
      store.remove(copy, () -> posting.onFailed(Reason.OTHER, CANCELLED));
    } else {
      posting.onFailed(Reason.OTHER, CANCELLED);
    }
  }

  void onDelivered(Copy copy) {
    if (copy.posting != null) {
      copies.remove(copy.posting);
      copy.posting.onDelivered();
    }
  }

  void onExpired(Copy copy) {
    if (copy.posting != null) {
      copies.remove(copy.posting);
      copy.posting.onFailed(
          Reason.NO_RECEIPT,
          "No receipt came from %s within the mail's lifetime. The mail may have arrived."
              .formatted(Text.quote(copy.envelope.reader.value())));
    }
  }
}
