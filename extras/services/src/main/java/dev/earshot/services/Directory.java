package dev.earshot.services;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;

import dev.earshot.EarshotException;
import dev.earshot.Match;
import dev.earshot.Offer;
import dev.earshot.Subscription;
import dev.earshot.spi.Text;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;

/** The instances of one name, or of all, as one watch reports them. */
final class Directory {
  final @Nullable String name;

  /** They run after each result and at the end, and must not wait. */
  final Set<Runnable> observers = new CopyOnWriteArraySet<>();

  /** The open views. It is counted under the lock of {@link Services}. */
  long views;

  private final Setup setup;
  private final CompletableFuture<Void> ready;

  /** Ranks the nodes that speak for one server. An impostor cannot hide a verified one. */
  private final Comparator<ServiceInstance> preference;

  private Map<Offer, ServiceRecord> parsed = Map.of();
  private Subscription watch = () -> {};
  private Map<InstanceId, Listing> listings = Map.of();
  private volatile @Nullable List<ServiceInstance> instances;
  private volatile boolean isClosed;

  private Directory(Setup setup, @Nullable String name) {
    this.setup = setup;
    this.name = name;
    ready = setup.futures.create();
    preference =
        comparing((ServiceInstance one) -> !setup.node.isVerified(one.node()))
            .thenComparing(one -> !one.isHealthy())
            .thenComparing(one -> !one.service().isOverMesh())
            .thenComparing(one -> one.listing.firstHops)
            .thenComparing(ServiceInstance::node);
  }

  static Directory watch(Setup setup, @Nullable String name) {
    Directory directory = new Directory(setup, name);
    directory.watch = setup.node.watch(ServiceRecord.queryFor(name), directory::onMatches);
    return directory;
  }

  /**
   * Returns them by name, instance name, node and port, or null before the watch's first result.
   */
  @Nullable List<ServiceInstance> instances() {
    return isClosed ? List.of() : instances;
  }

  boolean isClosed() {
    return isClosed;
  }

  CompletableFuture<Void> whenReady() {
    return ready.copy();
  }

  void close() {
    isClosed = true;
    watch.close();
    setup.futures.fail(ready, closedError());
    observers.forEach(Runnable::run);
  }

  static EarshotException closedError() {
    return new EarshotException(EarshotException.Reason.CLOSED, "The view or its node was closed.");
  }

  private void onMatches(List<Match> matches) {
    Map<InstanceId, ServiceRecord> records = new HashMap<>();
    Map<InstanceId, Listing> next = new HashMap<>();
    Map<Offer, ServiceRecord> stillParsed = new HashMap<>();
    for (Match match : matches) {
      Offer offer = Offer.of(match.keys(), match.value());
      ServiceRecord record = parsed.containsKey(offer) ? parsed.get(offer) : parse(match);
      if (record != null) {
        stillParsed.put(offer, record);
        InstanceId id = InstanceId.of(match.origin(), record.service());
        ServiceRecord other = records.get(id);
        if (other == null || other.serial() < record.serial()) {
          records.put(id, record);
          next.put(id, listingOf(id, record.service(), match));
        }
      }
    }
    listings = next;
    parsed = stillParsed;
    Map<Object, ServiceInstance> byServer = new HashMap<>();
    records.forEach(
        (id, record) ->
            byServer.merge(
                id.server(),
                new ServiceInstance(setup, requireNonNull(next.get(id)), record),
                BinaryOperator.minBy(preference)));
    List<ServiceInstance> all = new ArrayList<>(byServer.values());
    all.sort(
        comparing(ServiceInstance::name)
            .thenComparing(one -> one.id().instanceName())
            .thenComparing(ServiceInstance::node)
            .thenComparing(ServiceInstance::port)
            .thenComparing(one -> one.id().host()));
    instances = List.copyOf(all);
    if (!ready.isDone()) {
      setup.futures.complete(ready, null);
    }
    observers.forEach(Runnable::run);
  }

  private Listing listingOf(InstanceId id, Service service, Match match) {
    Listing known = listings.get(id);
    return known != null && known.isOverMesh == service.isOverMesh()
        ? known
        : new Listing(setup, id, service, match);
  }

  private @Nullable ServiceRecord parse(Match match) {
    try {
      return ServiceRecord.parse(match);
    } catch (IllegalArgumentException e) {
      setup.problems.warn(
          "A service record of %s is malformed, and is left out. %s."
              .formatted(Text.quote(match.origin().value()), e.getMessage()));
      return null;
    }
  }
}
