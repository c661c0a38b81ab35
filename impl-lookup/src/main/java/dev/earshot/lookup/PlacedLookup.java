package dev.earshot.lookup;

import dev.earshot.Query;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.LocalIndex.Item;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Lookup among copies that the nodes place themselves, where a {@link Layout} wants them. */
final class PlacedLookup extends WalkingLookup {
  private final String shape;
  private final Layout layout;
  private final Tree tree;
  private final Copies copies;

  PlacedLookup(Context context, String shape, Layout layout, int cacheSize) {
    super(context);
    this.shape = shape;
    this.layout = layout;
    tree = new Tree(context, channels, layout, this::onSeated);
    copies = new Copies(context, channels, index, layout, cacheSize, tree::rebuild);
  }

  @Override
  public String shape() {
    return shape;
  }

  @Override
  boolean suits(Query query) {
    return !query.maxAge().equals(Optional.of(Duration.ZERO));
  }

  @Override
  void visit(Walk walk) {
    Seat seat = tree.seat();
    if (seat == null || !tree.isSound() || copies.skipsAll()) {
      walks.fail(walk);
    } else if (layout.holds(seat, walk.key())) {
      answer(walk);
    } else {
      walks.forward(walk, layout.next(seat, tree.notices, walk));
    }
  }

  private void answer(Walk walk) {
    List<Entry> held = copies.under(walk.key());
    if (held == null) {
      walks.fail(walk);
    } else {
      Query query = walk.query();
      walks.answer(
          walk, Entry.best(query, held.stream().filter(e -> query.matches(e.offer())).toList()));
    }
  }

  @Override
  protected void onMessage(Link from, int type, ByteBuffer body) {
    switch (type) {
      case Types.NOTICE, Types.NUMBER, Types.READY, Types.OPEN -> tree.onMessage(from, type, body);
      case Types.PUT, Types.REMOVE, Types.SKIP_KEY, Types.SKIP_ALL ->
          ifSeated(seat -> copies.onMessage(seat, from, type, body));
      default -> super.onMessage(from, type, body);
    }
  }

  @Override
  protected void onPublished(Item item) {
    ifSeated(seat -> copies.publish(seat, item));
  }

  @Override
  protected void onWithdrawn(Item item) {
    ifSeated(seat -> copies.withdraw(seat, item));
  }

  /** Silence is left to link sensing: a poor link is often silent, and a new round is dear. */
  @Override
  protected void onUnreliable(Link link) {
    if (!channels.isSilent(link)) {
      tree.onMessagesLost(link);
    }
  }

  @Override
  public void onStart() {
    super.onStart();
    tree.stepSoon();
  }

  @Override
  public void onLinkUp(Link link) {
    super.onLinkUp(link);
    tree.stepSoon();
  }

  @Override
  public void onLinkDown(Link link, Link.End end) {
    super.onLinkDown(link, end);
    tree.onLinkDown(link);
  }

  @Override
  public void onBeaconInterval() {
    super.onBeaconInterval();
    tree.onBeaconInterval();
  }

  private void onSeated(Seat seat) {
    copies.onSeated(seat);
  }

  /** A node without a seat has nothing to do: it sends all its offers when it gets one. */
  private void ifSeated(Consumer<Seat> task) {
    Seat seat = tree.seat();
    if (seat != null) {
      task.accept(seat);
    }
  }
}
