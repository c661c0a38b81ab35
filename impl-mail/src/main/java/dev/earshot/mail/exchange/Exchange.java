package dev.earshot.mail.exchange;

import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.mail.store.Copy;
import dev.earshot.mail.store.HeldReceipt;
import dev.earshot.mail.store.MailMeters;
import dev.earshot.mail.store.MailStore;
import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.spi.MailProtocol;
import dev.earshot.spi.Origin;
import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The peers with which mail is swapped just now: every neighbour, and those readers and authors who
 * are present further away.
 */
public final class Exchange {
  private static final int MAX_ROUTED = 1_024;

  /** Carriers wait up to a beacon interval and this many rounds, so that one goes first. */
  private static final int STAGGER_ROUNDS = 16;

  /** What became of mail that has arrived. */
  public enum Outcome {
    TAKEN,
    /** It is not worth fetching again. */
    REFUSED,
    NOT_NOW
  }

  /** Takes what arrives. */
  public interface Listener {
    /** Takes mail that this node does not hold, and gives the outcome now or later. */
    void onMail(Copy copy, Consumer<Outcome> outcome);

    void onReceipt(HeldReceipt receipt);
  }

  /** How well a reader or an author can be reached, from worst to best. */
  private enum Reach {
    AWAY,
    ASLEEP,
    DIRECT
  }

  final MailStore store;
  final Spray spray;
  final Holders holders = new Holders();

  /** By a neighbour's run: the state in which a long list of offers to it was last gone through. */
  final BoundedMap<Long, Long> settled = new BoundedMap<>(Limits.NEIGHBORS);

  private final Context context;
  private final MailProtocol.Node node;
  private final MailMeters meters;
  private final Receiver receiver;
  private final Alarm review;
  private final Map<Link, Sender> byLink = new LinkedHashMap<>();
  private final Map<NodeId, Sender> neighbors = new HashMap<>();
  private final Map<NodeId, Sender> routed = new LinkedHashMap<>();

  /** Each reader and author that is not away. When one gets harder to reach, carriers must help. */
  private final Map<NodeId, Reach> reaches = new LinkedHashMap<>();

  public Exchange(
      Context context,
      MailProtocol.Node node,
      MailStore store,
      Meetings meetings,
      MailMeters meters,
      Listener listener) {
    this.context = context;
    this.node = node;
    this.store = store;
    this.meters = meters;
    spray = new Spray(context, store.clock, meetings);
    receiver = new Receiver(context, this, meetings, listener);
    review = new Alarm(context, this::review);
    context.links().forEach(link -> addLink(link, 0));
  }

  /**
   * Lets the other end's link come up too, and then has one end speak first. The other's offer goes
   * with its answer, or not at all if both hold the same.
   */
  public void onLinkUp(Link link) {
    long wait = Math.min(link.timeoutNanos(), context.beaconInterval().toNanos() / 4);
    addLink(link, context.self().run() < link.run() ? wait : 3 * wait);
  }

  private void addLink(Link link, long delayNanos) {
    Origin peer = link.peer();
    if (peer != null && !peer.id().equals(context.self().id())) {
      Path path = new LinkPath(context, node, link, peer.id());
      Sender sender = new Sender(context, this, path, link, delayNanos);
      byLink.put(link, sender);
      neighbors.put(peer.id(), sender);
      sender.wake();
      reviewSoon();
    }
  }

  public void onLinkDown(Link link) {
    Sender sender = byLink.remove(link);
    if (sender != null) {
      sender.close();
      NodeId peer = sender.path.peer();
      neighbors.remove(peer);
      // A neighbour that has restarted has two links for a while.
      byLink.values().stream()
          .filter(other -> other.path.peer().equals(peer))
          .forEach(other -> neighbors.put(peer, other));
      reviewSoon();
    }
  }

  public void onFrame(Link link, ByteBuffer frame) {
    Sender from = byLink.get(link);
    if (from != null) {
      dispatch(from, frame);
    }
  }

  public void onRouted(Message frame) {
    Sender from = routedTo(frame.sender(), 0);
    if (from != null) {
      ((RoutedPath) from.path).setHops(frame.hops());
      dispatch(from, ByteBuffer.wrap(frame.payload()));
    }
  }

  private void dispatch(Sender from, ByteBuffer frame) {
    int type = Wire.getByte(frame);
    switch (type) {
      case Frames.OFFER -> receiver.onOffer(from, frame);
      case Frames.PART -> receiver.onPart(from, frame);
      case Frames.POLL -> receiver.onPoll(from, frame);
      case Frames.RECEIPTS -> receiver.onReceipts(from, frame);
      case Frames.AGAIN -> receiver.onAgain(from, frame);
      case Frames.ANSWER, Frames.PROGRESS -> from.onReply(type, frame);
      default -> {
        // A later release may add frames.
      }
    }
  }

  /** Sends newly stored mail to its reader, or else offers it to the neighbours. */
  public void onStored(Copy copy) {
    NodeId reader = copy.envelope.reader;
    Sender direct = follow(reader);
    if (direct != null) {
      direct.onMail();
    }
    if (!isInReach(reader) && spray.isForPresentNeighbors(copy)) {
      byLink.values().forEach(Sender::wake);
    }
  }

  /**
   * Passes a new receipt to the neighbours that hold its mail, and towards its author.
   *
   * @param held this node's copy of the mail, if it had one
   */
  public void onReceipt(HeldReceipt receipt, @Nullable Copy held) {
    NodeId author = held == null || held.isOwn() ? null : held.envelope.author;
    if (author != null && !author.equals(receipt.giver)) {
      store.receipts.owe(receipt, author);
      Sender direct = follow(author);
      if (direct != null) {
        direct.wake();
      }
    }
    Sender farGiver = held == null || held.giver == null ? null : routed.get(held.giver);
    if (farGiver != null) {
      tellHolder(farGiver, receipt, author);
    }
    for (Sender neighbor : byLink.values()) {
      tellHolder(neighbor, receipt, author);
      if (receipt.share() > 1) {
        neighbor.wake();
      }
    }
  }

  private void tellHolder(Sender to, HeldReceipt receipt, @Nullable NodeId author) {
    NodeId peer = to.path.peer();
    if (holders.holds(peer, receipt.key()) && !peer.equals(receipt.giver) && !peer.equals(author)) {
      to.tell(receipt);
    }
  }

  void onCopyGiven(NodeId to, Copy copy) {
    meters.copies.increment();
    holders.add(to, copy.key());
  }

  /** Has the neighbours offer again what this node took as its reader, and has had to drop. */
  public void onDisplaced(Copy copy) {
    byLink.values().stream()
        .filter(neighbor -> holders.holds(neighbor.path.peer(), copy.key()))
        .forEach(Sender::askAgain);
  }

  /** Tells whether the node is a neighbour, or present, awake and not known to be silent. */
  public boolean isInReach(NodeId peer) {
    if (neighbors.containsKey(peer)) {
      return true;
    }
    Sender sender = routed.get(peer);
    return sender != null
        && !sender.isStalled()
        && context.hasPresence()
        && !context.isAsleep(peer);
  }

  private Reach reachOf(NodeId peer) {
    return isInReach(peer) ? Reach.DIRECT : context.isAsleep(peer) ? Reach.ASLEEP : Reach.AWAY;
  }

  /** Has the readers and authors looked at again, once the present event is over. */
  public void reviewSoon() {
    review.within(0);
  }

  private void review() {
    for (Sender sender : List.copyOf(routed.values())) {
      NodeId peer = sender.path.peer();
      if (!isAwake(peer) || (neighbors.containsKey(peer) && hasAnyFor(peer))) {
        routed.remove(peer);
        sender.close();
      }
    }
    store.readers().forEach(this::follow);
    store.receipts.authorsOwed().forEach(this::follow);
    for (NodeId peer : List.copyOf(reaches.keySet())) {
      Reach before = reaches.remove(peer);
      Reach now = reachOf(peer);
      if (hasAnyFor(peer) && now != Reach.AWAY) {
        reaches.put(peer, now);
      }
      if (hasAnyFor(peer) && now.compareTo(before) < 0) {
        store.listAgain(peer);
        store.receipts.spreadOwed(peer);
        byLink.values().forEach(Sender::wake);
      }
    }
  }

  /** Returns the way to a reader or an author, and opens a route if it is present. */
  private @Nullable Sender follow(NodeId peer) {
    Sender sender = neighbors.getOrDefault(peer, routed.get(peer));
    if (sender == null && node.hasRoutes() && isAwake(peer)) {
      boolean isUrgent = isOwnBusiness(peer);
      // Without presence everybody counts as present, and each try floods the network.
      if (isUrgent || (context.hasPresence() && !context.isLeaf() && hasAnyFor(peer))) {
        long window = context.beaconInterval().toNanos() + STAGGER_ROUNDS * context.roundNanos();
        sender = routedTo(peer, isUrgent ? 0 : context.random().nextLong(window));
      }
    }
    Reach now = reachOf(peer);
    if (now.compareTo(reaches.getOrDefault(peer, Reach.AWAY)) > 0) {
      reaches.put(peer, now);
    }
    return sender;
  }

  private boolean isAwake(NodeId peer) {
    return context.isPresent(peer) && !context.isAsleep(peer);
  }

  /** Tells whether this node wrote mail for the peer, or has read some of the peer's. */
  private boolean isOwnBusiness(NodeId peer) {
    return store.mailFor(peer, 0).stream().anyMatch(Copy::isOwn)
        || store.receipts.owedTo(peer, 1).stream().anyMatch(receipt -> receipt.giver == null);
  }

  private boolean hasAnyFor(NodeId peer) {
    return !store.mailFor(peer, 0).isEmpty() || !store.receipts.owedTo(peer, 1).isEmpty();
  }

  /** Returns the route's sender. If there are too many, an idle one makes room. */
  private @Nullable Sender routedTo(NodeId peer, long delayNanos) {
    Sender sender = routed.get(peer);
    if (sender == null && (routed.size() < MAX_ROUTED || closeIdleRoute())) {
      sender = new Sender(context, this, new RoutedPath(context, node, peer), null, delayNanos);
      routed.put(peer, sender);
      sender.wake();
    }
    return sender;
  }

  private boolean closeIdleRoute() {
    for (Sender sender : routed.values()) {
      if (sender.isIdle() && !hasAnyFor(sender.path.peer())) {
        routed.remove(sender.path.peer());
        sender.close();
        return true;
      }
    }
    return false;
  }
}
