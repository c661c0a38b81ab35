package dev.earshot.lookup.valley;

import dev.earshot.Query;
import dev.earshot.lookup.Walk;
import dev.earshot.lookup.WalkingLookup;
import dev.earshot.spi.Context;
import java.util.Map;

/**
 * VALLEY-WALK KD: offers were handed to the nodes nearest their key beforehand, and those publish
 * them. Nothing is built or copied. A query with a limit walks until one node can fill it.
 */
final class KeyDiscoveryLookup extends WalkingLookup {
  private final ValleyRing valley;

  KeyDiscoveryLookup(Context context) {
    super(context);
    valley = new ValleyRing(context);
  }

  @Override
  public String shape() {
    return "mode=kd";
  }

  @Override
  protected boolean canWalk(Query query) {
    return query.limit().isPresent();
  }

  @Override
  protected void visit(Walk walk) {
    index.share(
        walk.query(),
        entries -> {
          if (entries.size() >= walk.query().limit().orElse(1)) {
            walks.answer(walk, entries);
          } else {
            walks.forward(walk, valley.next(walk, Map.of(), link -> false));
          }
        });
  }
}
