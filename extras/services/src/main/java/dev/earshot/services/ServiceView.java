package dev.earshot.services;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.earshot.Subscription;
import dev.earshot.services.tcp.Loopback;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The healthy instances of a service, kept current. It is safe from any thread, and reading it
 * sends nothing. It is empty until {@link #whenReady}, and again once it or its node is closed.
 */
public final class ServiceView implements Subscription {
  /** Shared by a view and those that are made from it. */
  private static final class Handle {
    final AtomicBoolean isClosed = new AtomicBoolean();
    final Set<Runnable> observers = new CopyOnWriteArraySet<>();
    final Runnable release;

    Handle(Runnable release) {
      this.release = release;
    }
  }

  private record Ranked(ServiceInstance instance, int hops, long turn) {}

  private final Setup setup;
  private final Directory directory;
  private final Handle handle;
  private final Predicate<ServiceInstance> filter;
  private final boolean withUnhealthy;

  ServiceView(Setup setup, Directory directory, Runnable release) {
    this(setup, directory, new Handle(release), instance -> true, false);
  }

  private ServiceView(
      Setup setup,
      Directory directory,
      Handle handle,
      Predicate<ServiceInstance> filter,
      boolean withUnhealthy) {
    this.setup = setup;
    this.directory = directory;
    this.handle = handle;
    this.filter = filter;
    this.withUnhealthy = withUnhealthy;
  }

  /** Completes once the network has been searched for the first time. */
  public CompletableFuture<Void> whenReady() {
    return directory.whenReady();
  }

  /** Completes with a {@link #pick} as soon as there is one. Cancel it to stop waiting. */
  public CompletableFuture<ServiceInstance> whenAvailable() {
    CompletableFuture<ServiceInstance> future = setup.futures.create();
    AtomicBoolean isAnswered = new AtomicBoolean();
    Runnable check =
        () -> {
          if (handle.isClosed.get() || directory.isClosed()) {
            setup.futures.fail(future, Directory.closedError());
          } else if (!isAnswered.get()) {
            pick()
                .ifPresent(
                    instance -> {
                      isAnswered.set(true);
                      setup.futures.complete(future, instance);
                    });
          }
        };
    Subscription observing = observe(check);
    var unused = future.whenComplete((instance, failure) -> observing.close());
    check.run();
    return future;
  }

  /** Returns the instances, by name, instance name, node and port. */
  public List<ServiceInstance> all() {
    return requireNonNullElse(current(), List.of());
  }

  /**
   * Returns the nearest healthy instance, and among equally near ones each in turn. One whose
   * distance is unknown comes last, and is pinged once.
   */
  public Optional<ServiceInstance> pick() {
    return inOrderOfPicks().stream().findFirst();
  }

  /** Returns a view of those of its instances that have this attribute. The two close together. */
  public ServiceView where(String key, String value) {
    String checked = Service.checkKey(key);
    requireNonNull(value, "value");
    return new ServiceView(
        setup,
        directory,
        handle,
        filter.and(instance -> value.equals(instance.attributes().get(checked))),
        withUnhealthy);
  }

  /**
   * Returns a view that lists unhealthy instances too, and never picks them. The two close
   * together.
   */
  public ServiceView includingUnhealthy() {
    return new ServiceView(setup, directory, handle, filter, true);
  }

  /**
   * Passes {@link #all} to the listener once the view is ready, and after each change. Calls come
   * one at a time, and a slow listener skips to the latest list.
   */
  public Subscription onChange(Consumer<List<ServiceInstance>> listener) {
    requireNonNull(listener, "listener");
    AtomicBoolean isEnded = new AtomicBoolean();
    ChangeListener changes =
        new ChangeListener(
            setup.futures.executor(),
            () -> isEnded.get() || directory.isClosed() ? null : current(),
            listener);
    Subscription observing = observe(changes);
    changes.run();
    return () -> {
      isEnded.set(true);
      observing.close();
    };
  }

  /**
   * Listens on a port of 127.0.0.1, or a free one for 0, and carries each connection to a {@link
   * #pick}. If that instance cannot be reached it tries the next two. Failing that, the connection
   * is reset and the cause is logged. Every program on this host can connect.
   *
   * @throws IOException if the port is in use or not allowed
   */
  public Forwarding forward(int port) throws IOException {
    if (port < 0 || port > 0xffff) {
      throw new IllegalArgumentException("The port is " + port + "; it must be 0 to 65535");
    }
    return new Forwarding(
        setup.forwarder.forward(
            new InetSocketAddress(Loopback.V4, port),
            requireNonNullElse(directory.name, "any service"),
            () -> whenReady().thenApply(ready -> inOrderOfPicks())));
  }

  /** Stops following the service, once no other view of it is open. */
  @Override
  public void close() {
    if (!handle.isClosed.getAndSet(true)) {
      for (Runnable observer : handle.observers) {
        directory.observers.remove(observer);
        observer.run();
      }
      handle.release.run();
    }
  }

  private Subscription observe(Runnable observer) {
    handle.observers.add(observer);
    directory.observers.add(observer);
    return () -> {
      handle.observers.remove(observer);
      directory.observers.remove(observer);
    };
  }

  private @Nullable List<ServiceInstance> current() {
    List<ServiceInstance> listed = handle.isClosed.get() ? null : directory.instances();
    return listed == null
        ? null
        : listed.stream().filter(filter.and(one -> withUnhealthy || one.isHealthy())).toList();
  }

  /** Ranks the healthy instances, and counts the first as picked. */
  private List<ServiceInstance> inOrderOfPicks() {
    List<ServiceInstance> healthy = all().stream().filter(ServiceInstance::isHealthy).toList();
    if (healthy.size() > 1) {
      healthy.forEach(instance -> instance.listing.measureIfUnknown());
    }
    synchronized (directory) {
      List<ServiceInstance> ranked =
          healthy.stream()
              .map(one -> new Ranked(one, one.hops().orElse(Integer.MAX_VALUE), one.listing.turn))
              .sorted(Comparator.comparingInt(Ranked::hops).thenComparingLong(Ranked::turn))
              .map(Ranked::instance)
              .toList();
      if (!ranked.isEmpty()) {
        ranked.get(0).listing.turn = setup.turns.incrementAndGet();
      }
      return ranked;
    }
  }
}
