package dev.earshot.lookupbase;

import dev.earshot.LookupResult;
import dev.earshot.Match;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.lookupbase.cache.Lookups;
import dev.earshot.lookupbase.cache.ResultCache;
import dev.earshot.lookupbase.cache.ResultFetches;
import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.lookupbase.channel.MessageType;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.LocalIndex;
import dev.earshot.lookupbase.index.LocalIndex.Item;
import dev.earshot.lookupbase.search.OwnSearches;
import dev.earshot.lookupbase.search.Results;
import dev.earshot.lookupbase.search.Searches;
import dev.earshot.lookupbase.watch.Watches;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.LookupProtocol;
import dev.earshot.spi.Reply;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * A lookup provider but for its own way of finding things. It keeps the local index, serves
 * watches, and offers the exhaustive search, which is always right and costs a flood.
 *
 * <p>A subclass decides in {@link #find} how each lookup is answered. It talks to its neighbours
 * through {@link #channels}, in messages whose types begin at {@link #FIRST_OWN_TYPE}. Where it
 * overrides a method of {@link dev.earshot.spi.Protocol}, it calls this class's too.
 */
public abstract class AbstractLookup implements LookupProtocol {
  /** The lowest message type that is the subclass's. */
  public static final int FIRST_OWN_TYPE = 32;

  protected final Context context;
  protected final LocalIndex index;
  protected final Channels channels;
  private final Searches searches;
  private final ResultCache cache;
  private final ResultFetches fetches;
  private final Lookups lookups;
  private final Watches watches;

  protected AbstractLookup(Context context) {
    this(context, true);
  }

  protected AbstractLookup(Context context, boolean cachesResults) {
    this.context = context;
    Wiring wiring = new Wiring();
    index = new LocalIndex(context);
    channels = new Channels(context, wiring);
    searches = new Searches(context, channels, index, wiring);
    cache = new ResultCache(context, cachesResults);
    OwnSearches ownSearches = new OwnSearches(searches, cache);
    fetches = new ResultFetches(context, channels, cache, ownSearches);
    lookups = new Lookups(context, index, cache, fetches, ownSearches);
    watches = new Watches(context, channels, index, ownSearches, searches);
  }

  /** Carries out a lookup: adds entries to the results, and completes them in the end. */
  protected abstract void find(Results results);

  /** Takes one of the subclass's own messages, from a channel or a multicast. */
  protected abstract void onMessage(Link from, int type, ByteBuffer body);

  /** Returns the copies of other nodes' offers that match, for a query that includes the absent. */
  protected abstract List<Entry> copies(Query query);

  /** Shows an answer that passes through this node in an exhaustive search, or ends here. */
  protected void onPassing(Entry entry) {}

  /** Called when the node has an offer that it did not have. */
  protected void onPublished(Item item) {}

  /** Called when an offer has gone from the index. */
  protected void onWithdrawn(Item item) {}

  /** Called when a neighbour whose link is still up has stopped answering, or lost messages. */
  protected void onUnreliable(Link link) {}

  /** Completes the results with the offers of every node within the query's hops. */
  protected final void searchAll(Results results) {
    lookups.find(results);
  }

  @Override
  public final void answerFrom(Source source) {
    index.answerFrom(source);
  }

  @Override
  public void onStart() {
    if (index.hasSource()) {
      context.announceRun();
    }
  }

  @Override
  public final void publish(Offer offer) {
    Item item = index.add(offer);
    if (item != null) {
      context.announceRun();
      watches.onChanged(offer, false);
      onPublished(item);
    }
  }

  @Override
  public final void withdraw(Offer offer) {
    Item item = index.remove(offer);
    if (item != null) {
      watches.onChanged(offer, true);
      onWithdrawn(item);
    }
  }

  @Override
  public final void lookup(Query query, Consumer<Match> each, Reply<List<Match>> reply) {
    find(new Results(context, narrowed(query), false, each, reply.from(LookupResult::matches)));
  }

  @Override
  public final void search(Query query, Reply<LookupResult> reply) {
    find(new Results(context, narrowed(query), true, match -> {}, reply));
  }

  /** Where single copies may answer, the staleness is the greatest age that they may have. */
  private static Query narrowed(Query query) {
    return query
        .staleness()
        .filter(staleness -> query.hops().isPresent())
        .filter(staleness -> staleness.compareTo(query.maxAge().orElse(staleness)) <= 0)
        .map(query::withMaxAge)
        .orElse(query);
  }

  @Override
  public final Subscription watch(Query query, Consumer<List<Match>> current) {
    return watches.add(query, current);
  }

  @Override
  public final void onFrame(Link from, ByteBuffer frame) {
    channels.onFrame(from, frame);
  }

  @Override
  public void onLinkUp(Link link) {
    watches.sync.compareWith(link);
    searches.onLinkUp(link);
    fetches.onLinkUp();
  }

  @Override
  public void onLinkDown(Link link, Link.End end) {
    watches.sync.onLinkDown(link, channels.onLinkDown(link));
    searches.onLinkDown(link, end);
    fetches.onUnreliable(link);
  }

  @Override
  public void onPresenceChanged() {
    watches.checkPresence();
  }

  @Override
  public void onBeaconInterval() {
    watches.onBeaconInterval();
    searches.trim();
    cache.sweep();
  }

  @Override
  public final void writeBeacon(ByteBuffer out) {
    watches.sync.writeBeacon(out);
  }

  @Override
  public final void onBeacon(Link from, ByteBuffer part) {
    watches.sync.onBeacon(from, part);
  }

  @Override
  public void onClose() {
    watches.sync.onClose();
  }

  private final class Wiring implements Channels.Listener, Searches.Answers {
    @Override
    public void onMessage(Link from, int type, ByteBuffer body) {
      if (type >= FIRST_OWN_TYPE) {
        AbstractLookup.this.onMessage(from, type, body);
      } else if ((type >= MessageType.SEARCH && type <= MessageType.STOP)
          || (type >= MessageType.ANSWER && type <= MessageType.ROLL)
          || (type >= MessageType.NEARER && type <= MessageType.DISTANCES)) {
        searches.onMessage(from, type, body);
      } else if (type >= MessageType.HAVE && type <= MessageType.GONE) {
        watches.sync.onMessage(from, type, body);
      } else if (type == MessageType.FETCH || type == MessageType.FETCHED) {
        fetches.onMessage(from, type, body);
      } else if (type == MessageType.ORIGIN) {
        watches.distances.onMessage(from, body);
      }
    }

    @Override
    public void onSilent(Link link) {
      fetches.onUnreliable(link);
      onUnreliable(link);
    }

    @Override
    public void onReset(Link link) {
      searches.onReset(link);
      fetches.onUnreliable(link);
      watches.sync.compareWith(link);
      onUnreliable(link);
    }

    @Override
    public void find(Query query, boolean own, Consumer<List<Entry>> answer, Runnable onMissed) {
      Consumer<List<Entry>> withCopies =
          authoritative -> {
            List<Entry> entries = new ArrayList<>(authoritative);
            if (query.includesAbsent()) {
              // An origin that is present answers for itself. The asker's copies cost nothing.
              copies(query).stream()
                  .filter(e -> own || !context.hasPresence() || !context.isPresent(e.origin()))
                  .forEach(entries::add);
            }
            answer.accept(Entry.best(query, entries));
          };
      if (own) {
        index.find(query, withCopies, onMissed);
      } else {
        index.share(query, withCopies, onMissed);
      }
    }

    @Override
    public void onPassing(Entry entry) {
      AbstractLookup.this.onPassing(entry);
    }

    @Override
    public void onJoined(long id, Query query, Link parent) {
      fetches.onJoined(id, query, parent);
    }
  }
}
