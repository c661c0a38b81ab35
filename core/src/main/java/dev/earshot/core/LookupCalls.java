package dev.earshot.core;

import dev.earshot.Match;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.spi.LookupProtocol;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** The app's calls to publish offers and to find them. */
final class LookupCalls {
  private final Engine engine;
  private final Calls calls;

  LookupCalls(Engine engine, Calls calls) {
    this.engine = engine;
    this.calls = calls;
  }

  Subscription publish(Offer offer) {
    LookupProtocol protocol = engine.require(LookupProtocol.class);
    return calls.subscribe(
        () -> {
          protocol.publish(offer);
          return () -> protocol.withdraw(offer);
        });
  }

  CompletableFuture<List<Match>> lookup(Query query) {
    return lookup(query, match -> {});
  }

  CompletableFuture<List<Match>> lookup(Query query, Consumer<Match> listener) {
    LookupProtocol protocol = engine.require(LookupProtocol.class);
    Mailbox mailbox = calls.mailbox(Integer.MAX_VALUE);
    return calls.callWhenReady(
        mailbox,
        reply ->
            protocol.lookup(query, match -> mailbox.offer(() -> listener.accept(match)), reply));
  }

  Subscription watch(Query query, Consumer<List<Match>> current) {
    LookupProtocol protocol = engine.require(LookupProtocol.class);
    Mailbox mailbox = calls.mailbox(Integer.MAX_VALUE);
    return calls.subscribe(
        mailbox, () -> protocol.watch(query, all -> mailbox.offer(() -> current.accept(all))));
  }
}
