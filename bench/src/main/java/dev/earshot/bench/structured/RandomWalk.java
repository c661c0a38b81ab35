package dev.earshot.bench.structured;

import dev.earshot.Query;
import dev.earshot.bench.StudyProvider;
import dev.earshot.lookupbase.AbstractLookup;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.MessageReader;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.lookupbase.search.Results;
import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.spi.LookupProtocol;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The baseline: a query goes to a random unvisited neighbour until it meets an offer. It uses the
 * same acknowledged channels as the providers, and its answer takes the same way back. It serves
 * one lookup of each node at a time.
 */
final class RandomWalk extends AbstractLookup {
  static final StudyProvider<LookupProtocol> PROVIDER =
      new StudyProvider<>(LookupProtocol.class, "random-walk", 0x28, RandomWalk::new);

  private static final int STEP = FIRST_OWN_TYPE;
  private static final int ANSWER = FIRST_OWN_TYPE + 1;

  private final Context.Counter steps;
  private @Nullable Results open;

  private RandomWalk(Context context) {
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
    List<Integer> path = new ArrayList<>();
    for (int left = Wire.getVarint(body, Limits.NODES); left > 0; left--) {
      path.add(body.getInt());
    }
    if (type == STEP) {
      visit(path, MessageReader.query(body));
    } else {
      goBack(path, MessageReader.entries(body, context));
    }
  }

  @Override
  protected List<Entry> copies(Query query) {
    return List.of();
  }

  private void visit(List<Integer> path, Query query) {
    int self = (int) context.self().run();
    if (!path.contains(self)) {
      path.add(self);
    }
    index.share(
        query,
        entries -> {
          if (!entries.isEmpty()) {
            goBack(path.subList(0, path.indexOf(self)), entries);
            return;
          }
          List<Link> fresh =
              context.links().stream().filter(link -> !path.contains((int) link.run())).toList();
          List<Link> choice = fresh.isEmpty() ? context.links() : fresh;
          steps.increment();
          channels.send(
              choice.get(context.random().nextInt(choice.size())),
              begin(STEP, path).query(query).toBuffer());
        });
  }

  private void goBack(List<Integer> path, List<Entry> entries) {
    if (path.isEmpty() && open != null) {
      entries.forEach(open::add);
      open.complete();
    }
    for (int i = 0; i < path.size(); i++) {
      for (Link link : context.links()) {
        if ((int) link.run() == path.get(i)) {
          MessageWriter answer = begin(ANSWER, path.subList(0, i));
          entries.forEach(entry -> answer.entry(entry, context.nanos()));
          channels.send(link, answer.toBuffer());
          return;
        }
      }
    }
  }

  private static MessageWriter begin(int type, List<Integer> path) {
    MessageWriter out = new MessageWriter(type).varint(path.size());
    path.forEach(out::int32);
    return out;
  }
}
