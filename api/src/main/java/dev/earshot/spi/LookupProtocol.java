package dev.earshot.spi;

import dev.earshot.Match;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.Subscription;
import java.util.List;
import java.util.function.Consumer;

/** Publishes offers and finds them. */
@Experimental
public interface LookupProtocol extends Protocol {
  void publish(Offer offer);

  void withdraw(Offer offer);

  void lookup(Query query, Consumer<Match> each, Reply<List<Match>> reply);

  Subscription watch(Query query, Consumer<List<Match>> current);
}
