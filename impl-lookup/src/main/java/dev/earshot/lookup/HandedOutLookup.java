package dev.earshot.lookup;

import dev.earshot.Query;
import dev.earshot.spi.Context;
import java.util.Map;

/**
 * VALLEY-WALK KD: offers were handed to the nodes nearest their key beforehand, and those publish
 * them. Nothing is built or copied. A query with a limit walks until one node can fill it.
 */
final class HandedOutLookup extends WalkingLookup {
  private final Valley valley;

  HandedOutLookup(Context context) {
    super(context);
    valley = new Valley(context);
  }

  @Override
  public String shape() {
    return "mode=kd";
  }

  @Override
  boolean suits(Query query) {
    return query.limit().isPresent();
  }

  @Override
  void visit(Walk walk) {
    index.share(
        walk.query(),
        entries -> {
          if (entries.size() >= walk.query().limit().orElse(1)) {
            walks.answer(walk, entries);
          } else {
            walks.forward(walk, valley.next(walk, Map.of()));
          }
        });
  }
}
