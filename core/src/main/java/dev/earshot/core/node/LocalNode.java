package dev.earshot.core.node;

import static java.util.Objects.requireNonNull;

import dev.earshot.Diagnostics;
import dev.earshot.Earshot;
import dev.earshot.Echo;
import dev.earshot.Encounter;
import dev.earshot.LookupResult;
import dev.earshot.Mail;
import dev.earshot.Match;
import dev.earshot.Messages;
import dev.earshot.Mobility;
import dev.earshot.Neighbors;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.PeerEvent;
import dev.earshot.Presence;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.core.calls.Calls;
import dev.earshot.core.calls.LookupCalls;
import dev.earshot.core.calls.NeighborCalls;
import dev.earshot.core.calls.PeerCalls;
import dev.earshot.core.calls.PresenceCalls;
import dev.earshot.core.calls.RoleCalls;
import dev.earshot.core.config.Setup;
import dev.earshot.core.link.LinkSensor;
import dev.earshot.core.link.Neighbor;
import dev.earshot.core.messages.MessageCalls;
import dev.earshot.core.security.SignatureService;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The node that the app holds. Each call goes to the class for its kind of service. */
final class LocalNode implements Earshot {
  private final Setup setup;
  private final Calls calls;
  private final PresenceCalls presence;
  private final PeerCalls peers;
  private final LookupCalls lookups;
  private final MessageCalls messages;
  private final Mail mail;
  private final NeighborCalls neighbors;
  private final RoleCalls roles;
  private final SignatureService signatures;
  private final LinkSensor links;
  private final Supplier<Diagnostics> diagnostics;
  private final Runnable stop;

  LocalNode(
      Setup setup,
      Calls calls,
      PresenceCalls presence,
      PeerCalls peers,
      LookupCalls lookups,
      MessageCalls messages,
      Mail mail,
      NeighborCalls neighbors,
      RoleCalls roles,
      SignatureService signatures,
      LinkSensor links,
      Supplier<Diagnostics> diagnostics,
      Runnable stop) {
    this.setup = setup;
    this.calls = calls;
    this.presence = presence;
    this.peers = peers;
    this.lookups = lookups;
    this.messages = messages;
    this.mail = mail;
    this.neighbors = neighbors;
    this.roles = roles;
    this.signatures = signatures;
    this.links = links;
    this.diagnostics = diagnostics;
    this.stop = stop;
  }

  @Override
  public NodeId id() {
    return setup.id();
  }

  @Override
  public CompletableFuture<Void> whenReady() {
    return calls.isReady()
        ? calls.completed(null)
        : calls.callWhenReady(reply -> reply.complete(null));
  }

  @Override
  public boolean isPresent(NodeId peer) {
    return presence.isPresent(peer);
  }

  @Override
  public Presence presenceOf(NodeId peer) {
    return presence.presenceOf(peer);
  }

  @Override
  public CompletableFuture<Echo> ping(NodeId peer) {
    return messages.ping(requireNonNull(peer, "peer"));
  }

  @Override
  public CompletableFuture<Void> whenPresent(NodeId peer) {
    return presence.whenPresent(peer);
  }

  @Override
  public Subscription subscribe(Consumer<PeerEvent> listener) {
    return peers.subscribe(requireNonNull(listener, "listener"));
  }

  @Override
  public Subscription subscribe(NodeId peer, Consumer<PeerEvent> listener) {
    return peers.subscribe(requireNonNull(peer, "peer"), requireNonNull(listener, "listener"));
  }

  @Override
  public Set<NodeId> peers() {
    return peers.peers();
  }

  @Override
  public void setStatus(String status) {
    peers.setStatus(status);
  }

  @Override
  public Optional<String> statusOf(NodeId peer) {
    return peers.statusOf(requireNonNull(peer, "peer"));
  }

  @Override
  public boolean isVerified(NodeId peer) {
    return signatures.verifies(requireNonNull(peer, "peer"));
  }

  @Override
  public Optional<String> publicKey() {
    return signatures.sealingKeys().publicKey();
  }

  @Override
  public Optional<InetAddress> addressOf(NodeId peer) {
    if (peer.equals(id())) {
      return OwnAddress.among(diagnostics.get().interfaces());
    }
    Optional<InetAddress> newest = Optional.empty();
    for (Neighbor neighbor : links.neighbors()) {
      // Another neighbour can make a newcomer known before this node's own link to it is up.
      if (((neighbor.isBeingMet() && peers.isHere(peer, neighbor.run())) || neighbor.link() != null)
          && peer.equals(neighbor.name())
          && neighbor.address() instanceof InetSocketAddress socket) {
        newest = Optional.ofNullable(socket.getAddress());
      }
    }
    return newest;
  }

  @Override
  public Subscription publish(Offer offer) {
    return lookups.publish(requireNonNull(offer, "offer"));
  }

  @Override
  public CompletableFuture<List<Match>> lookup(Query query) {
    return lookups.lookup(requireNonNull(query, "query"));
  }

  @Override
  public CompletableFuture<List<Match>> lookup(Query query, Consumer<Match> listener) {
    return lookups.lookup(requireNonNull(query, "query"), requireNonNull(listener, "listener"));
  }

  @Override
  public CompletableFuture<LookupResult> search(Query query) {
    return lookups.search(requireNonNull(query, "query"));
  }

  @Override
  public Subscription watch(Query query, Consumer<List<Match>> current) {
    return lookups.watch(requireNonNull(query, "query"), requireNonNull(current, "current"));
  }

  @Override
  public Neighbors neighborsAt(Instant time) {
    return neighbors.neighborsAt(requireNonNull(time, "time"));
  }

  @Override
  public List<Encounter> encounters(Instant from, Instant to) {
    return neighbors.encounters(requireNonNull(from, "from"), requireNonNull(to, "to"));
  }

  @Override
  public void setLeaf(boolean isLeaf) {
    roles.setLeaf(isLeaf);
  }

  @Override
  public CompletableFuture<Void> sleep(Duration time) {
    return roles.sleep(requireNonNull(time, "time"));
  }

  @Override
  public void wake() {
    roles.wake();
  }

  @Override
  public Messages messages() {
    return messages;
  }

  @Override
  public Mail mail() {
    return mail;
  }

  @Override
  public Mobility mobility() {
    return neighbors;
  }

  @Override
  public Diagnostics diagnostics() {
    return diagnostics.get();
  }

  @Override
  public Executor executor() {
    return calls.executor();
  }

  @Override
  public CompletableFuture<Void> whenClosed() {
    return calls.whenClosed();
  }

  @Override
  public void close() {
    if (calls.refuseNew()) {
      try {
        stop.run();
      } finally {
        calls.failPending();
      }
    }
  }

  @Override
  public String toString() {
    return "Earshot[" + id() + " in " + setup.network() + "]";
  }
}
