package dev.earshot;

import dev.earshot.spi.NodeFactory;
import dev.earshot.spi.Transport;
import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.function.Consumer;

/**
 * One running node of a network.
 *
 * <p>Every method is safe from any thread, and none but {@link #close()} waits. Listeners and
 * futures run off the protocol thread, in order for each subscription. Futures fail with {@link
 * EarshotException}, and cancelling one stops its work. A call whose kind of provider is off or not
 * on the class path throws {@link IllegalStateException}.
 *
 * <p>Apps do not implement this interface; it gains methods.
 */
public interface Earshot extends AutoCloseable {

  /** Begins to configure a node. Nodes meet only if their network names are equal. */
  static Builder builder(String network) {
    return factory().builder(network);
  }

  /**
   * Begins to configure a node whose network is named by the setting {@code network}, as from
   * {@code -Dearshot.network} or {@code EARSHOT_NETWORK}. Without that, the start fails.
   */
  static Builder builder() {
    return factory().builder();
  }

  private static NodeFactory factory() {
    return ServiceLoader.load(NodeFactory.class, Earshot.class.getClassLoader())
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "Earshot's node is not on the class path: add dev.earshot:earshot (or"
                        + " dev.earshot:earshot-core). A shaded jar must keep and merge the files"
                        + " in META-INF/services."));
  }

  /** Returns this node's id. */
  NodeId id();

  /**
   * Completes once the first view of the network has settled. That takes a fraction of a second
   * among neighbours, and 2.5 s or more when the node hears nobody. On a slow link it takes some
   * beacon intervals.
   */
  CompletableFuture<Void> whenReady();

  /** Tells whether the peer is reachable over two-way links, at any distance. A local read. */
  boolean isPresent(NodeId peer);

  /** Does what {@link #isPresent(NodeId)} does, for an id given as text. */
  default boolean isPresent(String peer) {
    return isPresent(NodeId.of(peer));
  }

  /** Returns all that presence knows of the peer. */
  Presence presenceOf(NodeId peer);

  /**
   * Measures the hops and the round trip to a peer, whose app sees nothing of it. Fails as {@link
   * Messages#send(NodeId, String, byte[])} does. Beyond two hops, the first ping in a minute also
   * floods a search for the shortest route, and waits for that.
   */
  default CompletableFuture<Echo> ping(NodeId peer) {
    return CompletableFuture.failedFuture(
        new EarshotException(EarshotException.Reason.OTHER, "This node cannot ping."));
  }

  /** Completes once the peer is present. */
  CompletableFuture<Void> whenPresent(NodeId peer);

  /** Follows every peer, beginning with an {@code ARRIVED} for each that is here now. */
  Subscription subscribe(Consumer<PeerEvent> listener);

  /** Follows one peer, beginning with an {@code ARRIVED} if it is here now. */
  Subscription subscribe(NodeId peer, Consumer<PeerEvent> listener);

  /** Returns the known names that presence confirms, without this node's own. */
  Set<NodeId> peers();

  /** Sets the status that peers see, of at most 256 bytes of UTF-8. */
  void setStatus(String status);

  /** Returns the last status heard of the peer, also while it is out of reach. */
  Optional<String> statusOf(NodeId peer);

  /**
   * Tells whether this node trusts a public key for the id. If so, every offer, status, message and
   * answer that it shows under that id was signed with that key. Presence is never signed.
   */
  boolean isVerified(NodeId peer);

  /** Returns the public key of this node's identity, if it has one. It is no secret. */
  default Optional<String> publicKey() {
    return Optional.empty();
  }

  /**
   * Returns the IP address of a direct UDP neighbour. For this node's own id it is an address of an
   * interface on which the node multicasts: if there is a choice, an IPv4 one that is neither
   * loopback nor link-local.
   */
  Optional<InetAddress> addressOf(NodeId peer);

  /** Lets others find the offer, until the result is closed. */
  Subscription publish(Offer offer);

  /** Finds every value published under the key, however far. A miss is an empty list. */
  default CompletableFuture<List<Match>> lookup(String key) {
    return lookup(Query.of(key));
  }

  /** Finds the values that match the query. */
  CompletableFuture<List<Match>> lookup(Query query);

  /** Finds the values that match the query, and passes each to the listener as it comes. */
  CompletableFuture<List<Match>> lookup(Query query, Consumer<Match> listener);

  /** Does what {@link #lookup(Query)} does, and also tells whether the result is complete. */
  default CompletableFuture<LookupResult> search(Query query) {
    return lookup(query).thenApply(matches -> LookupResult.of(matches, false));
  }

  /** Passes the query's whole result to the listener, first and after each change. */
  Subscription watch(Query query, Consumer<List<Match>> current);

  /** Tells who was, is or will be a direct neighbour at that time, and what the answer rests on. */
  Neighbors neighborsAt(Instant time);

  /** Lists the spells with direct neighbours that overlap the period. */
  List<Encounter> encounters(Instant from, Instant to);

  /**
   * Makes this node a leaf, or a relay again. A leaf uses every service, but passes nothing on, and
   * the others route around it. It takes part in the network through one neighbour at a time. The
   * setting {@code leaf} makes a node one from its start.
   */
  default void setLeaf(boolean isLeaf) {
    throw new IllegalStateException("This node cannot be a leaf.");
  }

  /**
   * Tells the network that this node sleeps for that long, from when it is ready. It stays present,
   * and direct messages for it wait. It sends and hears nothing, so its own calls wait too. When
   * the time is up it wakes by itself; if its process does not run by then, it leaves. A second
   * call replaces the first.
   *
   * @param time above 0, and 24 hours at most
   * @return completes once the neighbours have been told, and the radio may be turned off. Fails
   *     with {@code OTHER} if the sleep ends before that
   */
  default CompletableFuture<Void> sleep(Duration time) {
    return CompletableFuture.failedFuture(
        new EarshotException(EarshotException.Reason.OTHER, "This node cannot sleep."));
  }

  /** Ends a {@link #sleep} early. Does nothing if the node is awake. */
  default void wake() {}

  /** Returns the calls for broadcasts, direct messages and requests. */
  Messages messages();

  /** Returns the calls for mail, which waits for its reader and which other nodes carry. */
  default Mail mail() {
    throw new IllegalStateException("This node has no mail.");
  }

  /** Returns the calls that tell the node where it is and where it is going. */
  Mobility mobility();

  /** Returns a snapshot of the node's providers, settings, links, counters and warnings. */
  Diagnostics diagnostics();

  /**
   * Returns the node's own listener threads, for a library that is built on it. Tasks run side by
   * side and may block, whatever {@link Builder#listenerExecutor} was given. In a simulation they
   * run in virtual time.
   */
  default Executor executor() {
    return ForkJoinPool.commonPool();
  }

  /** Completes once the node has been closed. The node keeps each result, so ask only once. */
  default CompletableFuture<Void> whenClosed() {
    return new CompletableFuture<>();
  }

  /** Says goodbye, fails pending futures, and frees the node's sockets, threads and meters. */
  @Override
  void close();

  /** Configures and starts a node. A builder is for one thread. */
  interface Builder {
    /** Sets the node's id, else the setting {@code id} or the host's name with a random suffix. */
    Builder id(String id);

    /** Sets a setting, ahead of system properties and the environment. */
    Builder set(String key, String value);

    /** Replaces UDP with the app's own transport. The node closes it, also if it cannot start. */
    Builder transport(Transport transport);

    /** Runs listeners and futures on this executor, which must not run them in the caller. */
    Builder listenerExecutor(Executor executor);

    /** Hands over the app's Vertx, its MeterRegistry or a provider. The node never closes it. */
    <T> Builder with(Class<T> type, T instance);

    /**
     * Starts the node, without waiting for any peer.
     *
     * @throws IllegalArgumentException if a setting is unknown, bad or names a missing provider
     * @throws IllegalStateException if there is no transport, or it cannot be opened
     */
    Earshot start();
  }
}
