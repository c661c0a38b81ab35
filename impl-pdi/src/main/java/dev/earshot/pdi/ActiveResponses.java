package dev.earshot.pdi;

import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.LocalIndex;
import dev.earshot.lookupbase.index.LocalIndex.Item;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.spi.Context;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;

/** Spreads offers that are seldom asked for: a frame of them, in turn, at every interval. */
final class ActiveResponses {
  private static final int RESPONSE_HEADER_BYTES = 12;

  private final Context context;
  private final LocalIndex index;
  private final NearbyQueries queries;
  private final int hops;
  private final long intervalNanos;
  private Iterator<Item> round = Collections.emptyIterator();

  ActiveResponses(Context context, LocalIndex index, NearbyQueries queries) {
    this.context = context;
    this.index = index;
    this.queries = queries;
    hops = context.get(PdiProvider.ACTIVE_HOPS);
    intervalNanos = context.get(PdiProvider.ACTIVE_INTERVAL).toNanos();
  }

  void start() {
    if (hops > 0) {
      context.after(context.random().nextLong(intervalNanos), this::send);
    }
  }

  private void send() {
    context.after(intervalNanos, this::send);
    if (!round.hasNext()) {
      round = index.items().iterator();
    }
    List<Entry> entries = new ArrayList<>();
    MessageWriter sizer = new MessageWriter(Pdi.RESPONSE);
    // Stops when one more entry of the mean size would not fit.
    while (round.hasNext()
        && sizer.size() + sizer.size() / Math.max(1, entries.size()) + RESPONSE_HEADER_BYTES
            <= context.maxFrame()) {
      Item item = round.next();
      if (index.contains(item.id())) {
        Entry entry = index.share(item);
        entries.add(entry);
        sizer.entry(entry, context.nanos());
      }
    }
    queries.sendUnsolicited(entries, hops);
  }
}
