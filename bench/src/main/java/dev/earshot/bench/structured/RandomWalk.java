package dev.earshot.bench.structured;

import dev.earshot.Query;
import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.spi.LookupProtocol;
import dev.earshot.spi.Provider;
import dev.earshot.toolkit.wire.Wire;
import dev.earshot.lookupbase.AbstractLookup;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.MessageReader;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.lookupbase.search.Results;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The baseline: a query goes to a random unvisited neighbour until it meets an offer. It uses the
 * same acknowledged channels as the providers, and its answer takes the same way back.
 */
final class RandomWalk implements Provider<LookupProtocol> {
  @Override
  public Class<LookupProtocol> kind() {
    return LookupProtocol.class;
  }

  @Override
  public String name() {
    return "random-walk";
  }

  @Override
  public int wireId() {
    return 0x28;
  }

  @Override
  public LookupProtocol create(Context context) {
    return new Walker(context);
  }

  /** Serves one lookup of each node at a time. */
  private static final class Walker extends AbstractLookup {
    private static final int STEP = FIRST_OWN_TYPE;
    private static final int ANSWER = FIRST_OWN_TYPE + 1;

    private final Context.Counter steps;
    private @Nullable Results open;

    Walker(Context context) {
      super(context);
      steps = context.counter("lookup.walks.steps");
    }

    @Override
    protected void find(Results results) {
      open = results;
      visit(new ArrayList<>(), results.query());
    }

    @Override
    protected void onMessage(Link from, int type, ByteBuffer body) {
      List<Integer> trail = new ArrayList<>();
      for (int left = Wire.getVarint(body, Limits.NODES); left > 0; left--) {
        trail.add(body.getInt());
      }
      if (type == STEP) {
        visit(trail, MessageReader.query(body));
      } else {
        goBack(trail, MessageReader.entries(body, context));
      }
    }

    @Override
    protected List<Entry> copies(Query query) {
      return List.of();
    }

    private void visit(List<Integer> trail, Query query) {
      int self = (int) context.self().run();
      if (!trail.contains(self)) {
        trail.add(self);
      }
      index.share(
          query,
          entries -> {
            if (!entries.isEmpty()) {
              goBack(trail.subList(0, trail.indexOf(self)), entries);
              return;
            }
            List<Link> fresh =
                context.links().stream().filter(link -> !trail.contains((int) link.run())).toList();
            List<Link> choice = fresh.isEmpty() ? context.links() : fresh;
            steps.increment();
            channels.send(
                choice.get(context.random().nextInt(choice.size())),
                begin(STEP, trail).query(query).toBuffer());
          });
    }

    private void goBack(List<Integer> trail, List<Entry> entries) {
      if (trail.isEmpty() && open != null) {
        entries.forEach(open::add);
        open.complete();
      }
      for (int i = 0; i < trail.size(); i++) {
        for (Link link : context.links()) {
          if ((int) link.run() == trail.get(i)) {
            MessageWriter answer = begin(ANSWER, trail.subList(0, i));
            entries.forEach(entry -> answer.entry(entry, context.nanos()));
            channels.send(link, answer.toBuffer());
            return;
          }
        }
      }
    }

    private static MessageWriter begin(int type, List<Integer> trail) {
      MessageWriter out = new MessageWriter(type).varint(trail.size());
      trail.forEach(out::int32);
      return out;
    }
  }
}
