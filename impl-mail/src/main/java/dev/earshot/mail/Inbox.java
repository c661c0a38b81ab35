package dev.earshot.mail;

import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.mail.exchange.Exchange;
import dev.earshot.mail.exchange.Exchange.Outcome;
import dev.earshot.mail.format.Content;
import dev.earshot.mail.store.Copy;
import dev.earshot.mail.store.HeldReceipt;
import dev.earshot.mail.store.MailMeters;
import dev.earshot.mail.store.MailStore;
import dev.earshot.spi.Context;
import dev.earshot.spi.MailProtocol;
import dev.earshot.spi.Text;
import dev.earshot.toolkit.time.Backoff;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Mail for this node, until its listeners have had it. The disk learns of a delivery before it
 * begins and after it has ended, so a crash between the two is known for what it is.
 */
final class Inbox {
  private static final int LONGEST_RETRY_BEACONS = 32;

  private record Opened(Content content, boolean isRedelivery) {}

  private final Context context;
  private final MailProtocol.Node node;
  private final MailStore store;
  private final Sealing sealing;
  private final Exchange exchange;
  private final MailMeters meters;
  private final BiConsumer<Copy, HeldReceipt> onDelivered;
  private final Map<String, Map<Copy, Opened>> byTopic = new HashMap<>();
  private final Map<Copy, String> topics = new HashMap<>();

  /** The topics on which a delivery is under way. */
  private final Set<String> busy = new HashSet<>();

  private int failures;

  Inbox(
      Context context,
      MailProtocol.Node node,
      MailStore store,
      Sealing sealing,
      Exchange exchange,
      MailMeters meters,
      BiConsumer<Copy, HeldReceipt> onDelivered) {
    this.context = context;
    this.node = node;
    this.store = store;
    this.sealing = sealing;
    this.exchange = exchange;
    this.meters = meters;
    this.onDelivered = onDelivered;
  }

  /** Takes mail that has just arrived. The node holds frames back while it is short of time. */
  void take(Copy copy, Consumer<Outcome> outcome) {
    long skipped = context.signatures().skippedChecks();
    Content content = sealing.open(copy.envelope);
    if (content == null && context.signatures().skippedChecks() > skipped) {
      outcome.accept(Outcome.NOT_NOW);
    } else if (content == null) {
      warnOfRefusal(copy.envelope.author);
      outcome.accept(Outcome.REFUSED);
    } else if (!store.add(copy, failure -> onWritten(copy, content, failure, outcome))) {
      outcome.accept(Outcome.NOT_NOW);
    }
  }

  private void onWritten(
      Copy copy, Content content, @Nullable String failure, Consumer<Outcome> outcome) {
    outcome.accept(failure == null ? Outcome.TAKEN : Outcome.NOT_NOW);
    if (store.holds(copy)) {
      add(copy, content);
    }
  }

  /** Takes mail that is in the store already. What no longer opens stays there, for another run. */
  void restore(Copy copy) {
    sealing.schedule(
        () -> {
          Content content = store.holds(copy) ? sealing.open(copy.envelope) : null;
          if (content != null) {
            add(copy, content);
          } else if (store.holds(copy)) {
            warnOfRefusal(copy.envelope.author);
          }
        });
  }

  private void warnOfRefusal(NodeId author) {
    meters.unreadable.increment();
    context.warnOnce(
        "unreadable",
        ("Mail in the name of %s is refused. It was changed on its way, is sealed for another key"
                + " than this node's identity, or does not pass trust.only or sealed.only.")
            .formatted(Text.quote(author.value())));
  }

  private void add(Copy copy, Content content) {
    topics.put(copy, content.topic());
    byTopic
        .computeIfAbsent(content.topic(), unused -> new LinkedHashMap<>())
        .put(copy, new Opened(content, store.receipts.wasBegun(copy.key())));
    deliverNext(content.topic());
  }

  /** Forgets a copy, if it is here. */
  void remove(Copy copy) {
    String topic = topics.remove(copy);
    Map<Copy, Opened> waiting = topic == null ? null : byTopic.get(topic);
    if (waiting != null && waiting.remove(copy) != null && waiting.isEmpty()) {
      byTopic.remove(topic);
    }
  }

  void deliverNext(String topic) {
    Map<Copy, Opened> waiting = byTopic.get(topic);
    if (waiting == null || !node.listens(topic) || !busy.add(topic)) {
      return;
    }
    var first = waiting.entrySet().iterator().next();
    Copy copy = first.getKey();
    Opened opened = first.getValue();
    store.receipts.begin(
        receiptOf(copy, opened, 0),
        failure -> {
          if (failure != null) {
            context.after(retryNanos(), () -> end(topic));
          } else if (store.holds(copy)) {
            failures = 0;
            node.deliver(
                topic, messageOf(copy, opened), () -> record(copy, opened), () -> end(topic));
          } else {
            remove(copy);
            end(topic);
          }
        });
  }

  private long retryNanos() {
    long beacon = context.beaconInterval().toNanos();
    return new Backoff(beacon, LONGEST_RETRY_BEACONS * beacon).delayNanos(failures++);
  }

  private void record(Copy copy, Opened opened) {
    NodeId author = copy.envelope.author;
    boolean isDirect = copy.isOwn() || (author.equals(copy.giver) && exchange.isInReach(author));
    HeldReceipt receipt = receiptOf(copy, opened, isDirect ? 0 : HeldReceipt.FULL_SHARE);
    meters.delivered.increment();
    store.receipts.addDelivered(
        receipt,
        () -> {
          remove(copy);
          onDelivered.accept(copy, receipt);
          end(opened.content().topic());
        });
  }

  private void end(String topic) {
    busy.remove(topic);
    deliverNext(topic);
  }

  private static HeldReceipt receiptOf(Copy copy, Opened opened, int share) {
    return new HeldReceipt(
        copy.envelope.receipt(opened.content().secret()), copy.expiresAt(), share);
  }

  private Message messageOf(Copy copy, Opened opened) {
    Content content = opened.content();
    return Message.of(copy.envelope.author, content.payload(), copy.hops)
        .asMail(
            HexFormat.of().toHexDigits(content.postingId()),
            opened.isRedelivery(),
            Duration.ofMillis(copy.ageAt(store.clock.millis())),
            sealing.authorKey(copy.envelope));
  }
}
