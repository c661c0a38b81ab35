package dev.earshot.services;

import static java.util.Objects.requireNonNull;

import dev.earshot.Earshot;
import dev.earshot.services.support.PerNode;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Advertises and finds services through one node. It is safe from any thread, and ends with its
 * node.
 */
public final class Services {
  private static final int MAX_WATCHED_NAMES = 1_000;
  private static final PerNode<Services> BY_NODE = new PerNode<>(Services::start);

  private final Setup setup;
  private final Set<InstanceId> advertised = new HashSet<>();
  private final Map<Optional<String>, Directory> directories = new HashMap<>();

  private Services(Earshot node) {
    setup = new Setup(node);
  }

  /**
   * Returns the services of that node. All calls for one node share them.
   *
   * @throws IllegalStateException if the node is closed, or cannot send direct messages
   */
  public static Services on(Earshot node) {
    return BY_NODE.of(requireNonNull(node, "node"));
  }

  /**
   * Lets others find the service, as a healthy instance, until the result is closed.
   *
   * @throws IllegalArgumentException if its attributes are too long
   * @throws IllegalStateException if this node advertises that very instance already
   */
  public synchronized Advertisement advertise(Service service) {
    InstanceId id = InstanceId.of(setup.node.id(), service);
    if (advertised.contains(id)) {
      throw new IllegalStateException(
          "The service " + service + " is advertised already; close that advertisement first.");
    }
    Advertisement advertisement = new Advertisement(setup, service, () -> withdraw(id));
    advertised.add(id);
    return advertisement;
  }

  /**
   * Follows the healthy instances of a service, this node's own too. Views of one name share their
   * work, so asking again is cheap.
   *
   * @throws IllegalStateException if views of 1,000 other names are open
   */
  public ServiceView find(String name) {
    return view(Service.checkName(name));
  }

  /** Follows the healthy instances of every service. */
  public ServiceView findAll() {
    return view(null);
  }

  private static Services start(Earshot node) {
    Services services = new Services(node);
    var unused = node.whenClosed().thenRun(services::onNodeClosed);
    return services;
  }

  private synchronized ServiceView view(@Nullable String name) {
    Optional<String> key = Optional.ofNullable(name);
    Directory directory = directories.get(key);
    if (directory == null) {
      if (directories.size() >= MAX_WATCHED_NAMES) {
        throw new IllegalStateException(
            "Views of " + MAX_WATCHED_NAMES + " names are open; close those that are not needed.");
      }
      directory = Directory.watch(setup, name);
      directories.put(key, directory);
    }
    Directory shared = directory;
    shared.views++;
    return new ServiceView(setup, shared, () -> release(key, shared));
  }

  private synchronized void release(Optional<String> key, Directory directory) {
    if (--directory.views == 0) {
      directories.remove(key, directory);
      directory.close();
    }
  }

  private synchronized void withdraw(InstanceId id) {
    advertised.remove(id);
  }

  private synchronized void onNodeClosed() {
    directories.values().forEach(Directory::close);
    directories.clear();
    setup.loop.close();
  }
}
