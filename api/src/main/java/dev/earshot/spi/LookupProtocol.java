package dev.earshot.spi;

import dev.earshot.LookupResult;
import dev.earshot.Match;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.Subscription;
import java.util.List;
import java.util.function.Consumer;

/** Publishes offers and finds them. The node has checked every limit before it calls. */
@Experimental
public interface LookupProtocol extends Protocol {
  /** The keys that the watches of one node may have between them. */
  int WATCHED_KEYS = 4_096;

  /** The app's own index, as the protocol thread sees it. */
  @FunctionalInterface
  interface Source {
    /** Has the answer called once, later, on the protocol thread, with the matching offers. */
    void find(Query query, Consumer<List<Offer>> answer);

    /** Does the same, and first runs {@code onMissed} if the app failed or took too long. */
    default void find(Query query, Consumer<List<Offer>> answer, Runnable onMissed) {
      find(query, answer);
    }
  }

  /** Called before anything is published or looked up, if the app has an index of its own. */
  void answerFrom(Source source);

  /** Adds an offer. An equal one may be there already; it then takes two withdrawals. */
  void publish(Offer offer);

  /** Takes back one earlier {@link #publish}. */
  void withdraw(Offer offer);

  /** Passes each match to the listener, once, and then all of them to the reply, best first. */
  void lookup(Query query, Consumer<Match> each, Reply<List<Match>> reply);

  /** Looks up, and tells whether the result is complete. One that cannot know says it is not. */
  default void search(Query query, Reply<LookupResult> reply) {
    lookup(query, match -> {}, reply.from(matches -> LookupResult.of(matches, false)));
  }

  /** Passes the whole result to the listener, first and after each change. */
  Subscription watch(Query query, Consumer<List<Match>> current);
}
