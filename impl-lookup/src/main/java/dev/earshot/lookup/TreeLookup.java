package dev.earshot.lookup;

import dev.earshot.Query;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.LocalIndex.Item;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Lookup among copies that the nodes place themselves, where a {@link Placement} wants them. */
public final class TreeLookup extends WalkingLookup {
  private final String shape;
  private final Placement placement;
  private final SpanningTree tree;
  private final OfferCopies copies;

  public TreeLookup(Context context, String shape, Placement placement, int cacheSize) {
    super(context);
    this.shape = shape;
    this.placement = placement;
    copies = new OfferCopies(context, channels, index, placement, cacheSize, this::rebuild);
    tree = new SpanningTree(context, channels, placement, copies);
  }

  @Override
  public String shape() {
    return shape;
  }

  @Override
  protected boolean canWalk(Query query) {
    return !query.maxAge().equals(Optional.of(Duration.ZERO));
  }

  @Override
  protected void visit(Walk walk) {
    TreePosition position = tree.position();
    if (position == null || !tree.isComplete() || copies.skipsAll()) {
      walks.fail(walk);
    } else if (placement.holds(position, walk.key())) {
      answer(position, walk);
    } else {
      placement.forward(walks, walk, position, tree.adverts);
    }
  }

  private void answer(TreePosition position, Walk walk) {
    List<Entry> held = copies.under(position, walk.key());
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
      case MessageTypes.ADVERT, MessageTypes.MENDING_ADVERT -> tree.onAdvert(from, type, body);
      case MessageTypes.NUMBER,
          MessageTypes.READY,
          MessageTypes.OPEN,
          MessageTypes.MEMBERS,
          MessageTypes.DETACH,
          MessageTypes.GOODBYE,
          MessageTypes.DEPARTED ->
          tree.onMessage(from, type, body);
      case MessageTypes.PUT,
          MessageTypes.REMOVE,
          MessageTypes.SKIP_KEY,
          MessageTypes.SKIP_ALL,
          MessageTypes.STAMPED ->
          ifPlaced(position -> copies.onMessage(position, from, type, body, tree::onChangeFrom));
      default -> super.onMessage(from, type, body);
    }
  }

  @Override
  protected void onPublished(Item item) {
    ifPlaced(position -> copies.publish(position, item));
  }

  @Override
  protected void onWithdrawn(Item item) {
    ifPlaced(position -> copies.withdraw(position, item));
  }

  /**
   * Ends a branch on which messages were lost. A link that is only silent is left to link sensing,
   * since lossy links often are, and moving a subtree is costly.
   */
  @Override
  protected void onUnreliable(Link link) {
    if (!channels.isSilent(link)) {
      tree.onMessagesLost(link);
    }
  }

  @Override
  public void onStart() {
    super.onStart();
    tree.updateSoon();
  }

  @Override
  public void onLinkUp(Link link) {
    super.onLinkUp(link);
    tree.onLinkUp(link);
  }

  @Override
  public void onLinkDown(Link link, Link.End end) {
    super.onLinkDown(link, end);
    tree.onLinkDown(link, end);
  }

  @Override
  public void onBeaconInterval() {
    super.onBeaconInterval();
    tree.onBeaconInterval();
    ifPlaced(copies::onBeaconInterval);
  }

  private void rebuild() {
    tree.rebuildSoon();
  }

  /** A node without a position has nothing to do: it sends all its offers when it gets one. */
  private void ifPlaced(Consumer<TreePosition> task) {
    TreePosition position = tree.position();
    if (position != null) {
      task.accept(position);
    }
  }
}
