package dev.earshot.dnssd;

import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.toUnmodifiableSet;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.services.ServiceInstance;
import dev.earshot.services.ServiceView;
import dev.earshot.services.Services;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * What the mesh has to export, and which bridges it has. The mesh's threads keep it current, and
 * the links read the latest state.
 */
final class ExportList {
  static final int MAX_EXPORTS = 1_000;
  private static final String BRIDGE_KEY = "earshot.dns-sd";

  /** So often is IP tried again, for instances to which the mesh carries no connection. */
  private static final long RECHECK_SECONDS = 10;

  /** A service's name, and a type under which its instances are announced. */
  record Rule(String name, ServiceType type) {}

  private final Earshot node;
  private final String network;
  private final Consumer<String> warn;
  private final Map<Rule, ServiceView> views = new LinkedHashMap<>();
  private final List<Subscription> subscriptions = new ArrayList<>();
  private Map<String, CompletableFuture<Optional<InetSocketAddress>>> searches = Map.of();
  private Runnable onChange = () -> {};
  private boolean isUpdateDue;
  private boolean isRecheckDue;
  private volatile Map<String, Export> exports = Map.of();
  private volatile Set<String> bridges = Set.of();

  ExportList(Earshot node, Consumer<String> warn) {
    this.node = node;
    this.warn = warn;
    network = node.diagnostics().settings().getOrDefault("network", "");
  }

  synchronized void start(Set<Rule> rules, Runnable onChange) {
    this.onChange = onChange;
    for (Rule rule : rules) {
      ServiceView view = Services.on(node).find(rule.name());
      views.put(rule, view);
      subscriptions.add(view);
      view.onChange(all -> update());
    }
    if (!rules.isEmpty()) {
      subscriptions.add(
          node.watch(
              Query.of(BRIDGE_KEY),
              matches -> {
                bridges = matches.stream().map(Match::value).collect(toUnmodifiableSet());
                onChange.run();
              }));
    }
  }

  /** Returns them by their ids. */
  Map<String, Export> exports() {
    return exports;
  }

  /** Returns the tokens of the bridges that are present. */
  Set<String> bridges() {
    return bridges;
  }

  /** Lets other bridges know when this one has gone from a link. */
  Subscription register(String token) {
    return node.publish(Offer.of(BRIDGE_KEY, token));
  }

  synchronized void close() {
    subscriptions.forEach(Subscription::close);
    views.clear();
  }

  private synchronized void update() {
    isUpdateDue = false;
    Map<String, Export> next = new LinkedHashMap<>();
    Map<String, CompletableFuture<Optional<InetSocketAddress>>> searching = new HashMap<>();
    for (Map.Entry<Rule, ServiceView> view : views.entrySet()) {
      ServiceType type = view.getKey().type();
      for (ServiceInstance instance : view.getValue().all()) {
        String id = Export.idOf(network, type, instance);
        if (instance.service().isOverMesh()) {
          next.put(id, new Export(id, type, instance, Optional.empty(), false));
        } else {
          directAddress(id, instance, searching)
              .ifPresent(
                  at ->
                      next.put(
                          id,
                          new Export(
                              id,
                              type,
                              instance,
                              Optional.of(at),
                              isClaimed(instance, at.getAddress()))));
        }
      }
    }
    searches = searching;
    if (next.size() > MAX_EXPORTS) {
      warn.accept("There are more than " + MAX_EXPORTS + " instances. The rest are not exported.");
      next.keySet().retainAll(Set.copyOf(List.copyOf(next.keySet()).subList(0, MAX_EXPORTS)));
    }
    if (!next.equals(exports)) {
      exports = Collections.unmodifiableMap(next);
      onChange.run();
    }
  }

  private boolean isClaimed(ServiceInstance instance, InetAddress address) {
    boolean isItsNodes =
        address.isLoopbackAddress()
            || instance.node().equals(node.id())
            || node.addressOf(instance.node()).equals(Optional.of(address));
    return instance.service().host().isPresent() || !isItsNodes;
  }

  /** Until a search has ended, the address that was known stays. */
  private Optional<InetSocketAddress> directAddress(
      String id,
      ServiceInstance instance,
      Map<String, CompletableFuture<Optional<InetSocketAddress>>> searching) {
    recheckLater();
    CompletableFuture<Optional<InetSocketAddress>> search = searches.get(id);
    if (search == null) {
      search = instance.directAddress();
      if (!search.isDone()) {
        var unused = search.thenRun(this::updateSoon);
      }
    }
    if (!search.isDone()) {
      searching.put(id, search);
      return Optional.ofNullable(exports.get(id)).flatMap(Export::direct);
    }
    if (search.join().isEmpty()) {
      warn.accept(
          "%s is not exported: IP does not reach it, and it is not advertised overMesh()."
              .formatted(instance));
    }
    return search.join();
  }

  private synchronized void updateSoon() {
    if (!isUpdateDue) {
      isUpdateDue = true;
      node.executor().execute(this::update);
    }
  }

  private void recheckLater() {
    if (!isRecheckDue) {
      isRecheckDue = true;
      CompletableFuture.delayedExecutor(RECHECK_SECONDS, SECONDS, node.executor())
          .execute(this::recheck);
    }
  }

  private synchronized void recheck() {
    isRecheckDue = false;
    update();
  }
}
