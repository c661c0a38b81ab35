package dev.earshot.mail;

import dev.earshot.Message;
import dev.earshot.mail.exchange.Exchange;
import dev.earshot.mail.exchange.Exchange.Outcome;
import dev.earshot.mail.exchange.Meetings;
import dev.earshot.mail.store.Copy;
import dev.earshot.mail.store.HeldReceipt;
import dev.earshot.mail.store.MailMeters;
import dev.earshot.mail.store.MailStore;
import dev.earshot.spi.Context;
import dev.earshot.spi.Folder;
import dev.earshot.spi.MailProtocol;
import dev.earshot.spi.MalformedFrameException;
import java.nio.BufferUnderflowException;
import java.util.List;
import java.util.function.Consumer;

/** Joins the parts, and hands mail and receipts to the one that they concern. */
final class Mailer implements Exchange.Listener {
  final MailStore store;
  final Exchange exchange;
  final Outbox outbox;
  final Inbox inbox;

  private final Context context;
  private final MailMeters meters;
  private final Sealing sealing;
  private List<Copy> loaded = List.of();

  Mailer(Context context, MailProtocol.Node node, Meetings meetings, MailMeters meters) {
    this.context = context;
    this.meters = meters;
    sealing = new Sealing(context);
    store = new MailStore(context, node, meters, context.get(CarryProvider.QUOTA), this::onDropped);
    exchange = new Exchange(context, node, store, meetings, meters, this);
    outbox = new Outbox(store, sealing, this::onPosted);
    inbox = new Inbox(context, node, store, sealing, exchange, meters, this::onDelivered);
  }

  void load(Folder folder) {
    loaded = store.load(folder);
  }

  void onStart() {
    loaded.forEach(outbox::restore);
    store.expire();
    loaded.stream().filter(store::isForSelf).forEach(inbox::restore);
    loaded = List.of();
    exchange.reviewSoon();
  }

  void onClose() {
    outbox.flush();
    store.onClose();
  }

  void onRouted(Message frame) {
    try {
      exchange.onRouted(frame);
    } catch (MalformedFrameException | BufferUnderflowException e) {
      meters.unreadable.increment();
    }
  }

  private void onPosted(Copy copy) {
    if (store.isForSelf(copy)) {
      inbox.restore(copy);
    } else {
      exchange.onStored(copy);
    }
  }

  @Override
  public void onMail(Copy copy, Consumer<Outcome> outcome) {
    if (copy.envelope.author.equals(context.self().id())) {
      // It was cancelled, or posted by a run that had no folder.
      outcome.accept(Outcome.REFUSED);
    } else if (store.isForSelf(copy)) {
      inbox.take(copy, outcome);
    } else if (!store.carries()) {
      outcome.accept(Outcome.NOT_NOW);
    } else if (!store.add(copy, failure -> onCarried(copy, failure == null, outcome))) {
      outcome.accept(Outcome.REFUSED);
    }
  }

  private void onCarried(Copy copy, boolean isStored, Consumer<Outcome> outcome) {
    outcome.accept(isStored ? Outcome.TAKEN : Outcome.NOT_NOW);
    if (store.holds(copy)) {
      exchange.onStored(copy);
    }
  }

  @Override
  public void onReceipt(HeldReceipt receipt) {
    Copy held = store.find(receipt.key());
    if (held == null) {
      if (store.carries() && store.receipts.find(receipt.key()) == null) {
        store.receipts.addRelayed(receipt);
        exchange.onReceipt(receipt, null);
      }
    } else if (held.envelope.id.equals(receipt.mailId) && !store.isForSelf(held)) {
      int share = held.isOwn() ? HeldReceipt.FULL_SHARE : receipt.share();
      // The giver could shorten the receipt's time, but not this node's own copy's.
      HeldReceipt own = new HeldReceipt(receipt.receipt, held.expiresAt(), share);
      own.giver = receipt.giver;
      if (!held.isOwn() || held.share < Copy.FULL_SHARE) {
        store.receipts.addRelayed(own);
        exchange.onReceipt(own, held);
      }
      clear(held);
    }
  }

  private void onDelivered(Copy copy, HeldReceipt receipt) {
    Copy held = store.find(copy.key());
    if (held != null) {
      clear(held);
    }
    exchange.onReceipt(receipt, copy);
  }

  private void clear(Copy copy) {
    inbox.remove(copy);
    store.remove(copy, () -> outbox.onDelivered(copy));
  }

  private void onDropped(Copy copy) {
    inbox.remove(copy);
    outbox.onExpired(copy);
    if (store.isForSelf(copy) && copy.expiresAt() > store.clock.millis()) {
      exchange.onDisplaced(copy);
    }
  }
}
