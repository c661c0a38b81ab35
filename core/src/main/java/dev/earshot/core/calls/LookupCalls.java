package dev.earshot.core.calls;

import dev.earshot.LookupResult;
import dev.earshot.Match;
import dev.earshot.Offer;
import dev.earshot.OfferSource;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.core.config.Setup;
import dev.earshot.core.service.Services;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Limits;
import dev.earshot.spi.LookupProtocol;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The app's calls to publish offers and to find them. */
public final class LookupCalls {
  private final Services services;
  private final Calls calls;
  private final Quota offers = new Quota(Limits.OFFERS, "published offers");
  private final Quota watchedKeys = new Quota(LookupProtocol.WATCHED_KEYS, "keys in watches");

  public LookupCalls(Setup setup, Calls calls, ProtocolThread loop, Services services) {
    this.services = services;
    this.calls = calls;
    setup
        .given(OfferSource.class)
        .ifPresent(
            source ->
                services
                    .require(LookupProtocol.class)
                    .answerFrom(new SourceCalls(calls, loop, setup.warnings(), source)));
  }

  public Subscription publish(Offer offer) {
    LookupProtocol protocol = services.require(LookupProtocol.class);
    Supplier<Subscription> begin =
        () -> {
          protocol.publish(offer);
          return () -> protocol.withdraw(offer);
        };
    return offers.hold(1, () -> calls.subscribe(begin));
  }

  public CompletableFuture<List<Match>> lookup(Query query) {
    LookupProtocol protocol = services.require(LookupProtocol.class);
    return calls.callWhenReady(reply -> protocol.lookup(query, match -> {}, reply));
  }

  public CompletableFuture<LookupResult> search(Query query) {
    LookupProtocol protocol = services.require(LookupProtocol.class);
    return calls.callWhenReady(reply -> protocol.search(query, reply));
  }

  /** The listener queue needs no bound of its own: it holds no more than the lookup's result. */
  public CompletableFuture<List<Match>> lookup(Query query, Consumer<Match> listener) {
    LookupProtocol protocol = services.require(LookupProtocol.class);
    ListenerQueue queue = calls.listenerQueue(Integer.MAX_VALUE);
    return calls.callWhenReady(
        queue,
        reply -> protocol.lookup(query, match -> queue.offer(() -> listener.accept(match)), reply));
  }

  /** A listener that falls behind skips to the latest result. */
  public Subscription watch(Query query, Consumer<List<Match>> current) {
    LookupProtocol protocol = services.require(LookupProtocol.class);
    ListenerQueue queue = calls.listenerQueue(1);
    AtomicReference<@Nullable List<Match>> latest = new AtomicReference<>();
    Runnable deliver =
        () -> {
          List<Match> result = latest.getAndSet(null);
          if (result != null) {
            current.accept(result);
          }
        };
    Consumer<List<Match>> listener =
        result -> {
          latest.set(result);
          queue.offer(deliver);
        };
    return watchedKeys.hold(
        query.keys().size(),
        () -> calls.subscribe(queue, () -> whenReady(() -> protocol.watch(query, listener))));
  }

  private Subscription whenReady(Supplier<Subscription> begin) {
    AtomicReference<Subscription> begun = new AtomicReference<>(() -> {});
    Subscription waiting = calls.whenReady(() -> begun.set(begin.get()));
    return () -> {
      waiting.close();
      begun.getAndSet(() -> {}).close();
    };
  }

  /** A limit that is checked on the caller's thread. */
  private static final class Quota {
    private final Semaphore left;
    private final String refusal;

    Quota(int limit, String what) {
      left = new Semaphore(limit);
      refusal = "A node's limit of " + limit + " " + what + " is reached; close some first.";
    }

    Subscription hold(int amount, Supplier<Subscription> begin) {
      if (!left.tryAcquire(amount)) {
        throw new IllegalStateException(refusal);
      }
      Subscription begun;
      try {
        begun = begin.get();
      } catch (RuntimeException e) {
        left.release(amount);
        throw e;
      }
      AtomicBoolean open = new AtomicBoolean(true);
      return () -> {
        if (open.getAndSet(false)) {
          begun.close();
          left.release(amount);
        }
      };
    }
  }
}
