package dev.earshot.bench.pdi;

import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.bench.StudyProvider;
import dev.earshot.lookupbase.AbstractLookup;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.MessageReader;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.lookupbase.search.Results;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.LookupProtocol;
import dev.earshot.toolkit.table.LruCache;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * The system that the hit-rate model describes, after Papadopouli and Schulzrinne: a node asks its
 * direct neighbours, they answer it alone, and only it keeps the item. A key has one item.
 */
final class SevenDs extends AbstractLookup {
  private static final int QUERY = FIRST_OWN_TYPE;
  private static final int REPORT = FIRST_OWN_TYPE + 1;

  private final double awake;
  private final LruCache<String, Entry> items;
  private final Map<String, Results> asked = new HashMap<>();

  /**
   * Returns the provider for one node.
   *
   * @param buffer how many items it keeps
   * @param initialKeys the items that its buffer holds at the start
   * @param awake the chance that it hears a query
   */
  static StudyProvider<LookupProtocol> provider(int buffer, Set<String> initialKeys, double awake) {
    return new StudyProvider<>(
        LookupProtocol.class, "7ds", 0x2f, c -> new SevenDs(c, buffer, initialKeys, awake));
  }

  private SevenDs(Context context, int buffer, Set<String> initialKeys, double awake) {
    super(context);
    this.awake = awake;
    items = new LruCache<>(context, "7ds", buffer, (key, entry) -> {});
    for (String key : initialKeys) {
      items.put(key, Entry.of(context.self(), Offer.of(key, ""), context.nanos(), false));
    }
  }

  @Override
  protected void find(Results results) {
    Query query = results.query();
    asked.put(keyOf(query), results);
    answer(query, this::keep);
    channels.multicast(new MessageWriter(QUERY).query(query).toBuffer());
    context.after(
        Duration.ofMillis(10),
        () -> {
          asked.remove(keyOf(query), results);
          results.complete();
        });
  }

  @Override
  protected void onMessage(Link from, int type, ByteBuffer body) {
    if (type == REPORT) {
      MessageReader.entries(body, context).forEach(this::keep);
    } else if (context.random().nextDouble() < awake) {
      answer(
          MessageReader.query(body),
          item ->
              channels.send(
                  from, new MessageWriter(REPORT).entry(item, context.nanos()).toBuffer()));
    }
  }

  @Override
  protected List<Entry> copies(Query query) {
    return List.of();
  }

  private void answer(Query query, Consumer<Entry> with) {
    Entry held = items.get(keyOf(query));
    if (held != null) {
      with.accept(held);
    } else {
      index.find(query, own -> own.forEach(with));
    }
  }

  private void keep(Entry entry) {
    Offer offer = entry.offer();
    String key = offer.keys().iterator().next();
    Results results = asked.get(key);
    if (results != null) {
      items.put(key, entry);
      results.add(entry);
    }
  }

  private static String keyOf(Query query) {
    return query.keys().iterator().next();
  }
}
