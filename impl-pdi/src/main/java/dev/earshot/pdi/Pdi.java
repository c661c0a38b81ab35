package dev.earshot.pdi;

import dev.earshot.Query;
import dev.earshot.lookupbase.AbstractLookup;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.LocalIndex.Item;
import dev.earshot.lookupbase.search.Results;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * Passive Distributed Indexing. A query with a hop limit goes to the nodes nearby, which answer
 * from their caches too. Any other takes the exhaustive search, and fills the caches on its way.
 */
final class Pdi extends AbstractLookup {
  static final int QUERY = FIRST_OWN_TYPE;
  static final int RESPONSE = FIRST_OWN_TYPE + 1;
  static final int INVALIDATION = FIRST_OWN_TYPE + 2;
  static final int FRAGMENT = FIRST_OWN_TYPE + 3;
  static final int COPIES = FIRST_OWN_TYPE + 4;
  static final int RENEWALS = FIRST_OWN_TYPE + 5;

  private final PacedMulticaster multicaster;
  private final Renewals renewals;
  private final IndexCache cache;
  private final Invalidations invalidations;
  private final NearbyQueries queries;
  private final ActiveResponses activeResponses;

  Pdi(Context context) {
    super(context, context.get(PdiProvider.CACHE_SIZE) > 0);
    multicaster = new PacedMulticaster(context, channels);
    renewals = new Renewals(context, multicaster, index);
    cache = new IndexCache(context, renewals);
    invalidations = new Invalidations(context, multicaster, index, cache);
    queries = new NearbyQueries(context, multicaster, index, cache, invalidations, renewals);
    activeResponses = new ActiveResponses(context, index, queries);
  }

  @Override
  public void onStart() {
    super.onStart();
    activeResponses.start();
  }

  @Override
  protected void find(Results results) {
    if (results.query().hops().isPresent()) {
      queries.ask(results);
    } else {
      searchAll(results);
    }
  }

  @Override
  protected void onMessage(Link from, int type, ByteBuffer body) {
    switch (type) {
      case QUERY -> queries.onQuery(body);
      case RESPONSE -> queries.onResponse(body);
      case INVALIDATION -> invalidations.onMessage(body).forEach(queries::retract);
      case COPIES -> invalidations.onCopies(body);
      case RENEWALS -> renewals.onMessage(body);
      case FRAGMENT ->
          multicaster
              .onFragment(from, body)
              .ifPresent(whole -> onMessage(from, whole.get(), whole));
      default -> {
        // A later version's message.
      }
    }
  }

  @Override
  protected List<Entry> copies(Query query) {
    return cache.find(query);
  }

  @Override
  protected void onPassing(Entry entry) {
    if (!invalidations.refute(entry)) {
      cache.add(entry);
    }
  }

  @Override
  protected void onWithdrawn(Item item) {
    invalidations.onWithdrawn(item, renewals);
    renewals.onWithdrawn();
  }

  @Override
  public void onLinkUp(Link link) {
    super.onLinkUp(link);
    invalidations.onLinkUp(link);
  }

  @Override
  public void onLinkDown(Link link, Link.End end) {
    super.onLinkDown(link, end);
    multicaster.onLinkDown(link);
  }

  @Override
  public void onWritable() {
    multicaster.resume();
  }
}
