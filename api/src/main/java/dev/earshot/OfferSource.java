package dev.earshot;

import java.util.Collection;

/**
 * Answers queries from an index of the app's own, beside the offers that it publishes. Hand it to
 * the builder: {@code with(OfferSource.class, source)}.
 *
 * <p>It is called as a listener is: off the protocol thread, one call at a time. Every lookup that
 * reaches this node waits for it, so it should be quick. A call that throws, or takes more than two
 * seconds, counts as having found nothing and leaves a warning in the diagnostics.
 */
@FunctionalInterface
public interface OfferSource {
  /** Returns the offers for the query. Those that {@link Query#matches} refuses are left out. */
  Collection<Offer> find(Query query);
}
