package dev.earshot.udp.socket;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * Keeps a socket, or a set of them, open for each key that is wanted. One that fails to open is
 * tried again at the next update, and does not affect the others. For the event loop, one update at
 * a time.
 */
public final class SocketPool<K, R> {
  /** A new IPv6 address cannot be bound for a second or two, which is worth no report. */
  private static final int FAILURES_BEFORE_REPORT = 5;

  private final Function<K, CompletableFuture<R>> opener;
  private final Function<R, CompletableFuture<?>> closer;
  private final BiConsumer<Object, Throwable> onLastingFailure;
  private final Map<K, R> open = new LinkedHashMap<>();
  private final Map<K, Integer> failures = new HashMap<>();

  public SocketPool(
      Function<K, CompletableFuture<R>> opener,
      Function<R, CompletableFuture<?>> closer,
      BiConsumer<Object, Throwable> onLastingFailure) {
    this.opener = opener;
    this.closer = closer;
    this.onLastingFailure = onLastingFailure;
  }

  public Map<K, R> open() {
    return open;
  }

  /** Closes what is no longer wanted and opens what is missing. The result never fails. */
  public CompletableFuture<?> update(Collection<K> wanted) {
    failures.keySet().retainAll(wanted);
    if (open.keySet().equals(new HashSet<>(wanted))) {
      return Futures.done();
    }
    List<CompletableFuture<?>> steps = new ArrayList<>();
    Map<K, R> unwanted = new LinkedHashMap<>(open);
    unwanted.keySet().removeAll(wanted);
    open.keySet().removeAll(unwanted.keySet());
    unwanted.values().forEach(resource -> steps.add(closer.apply(resource)));
    wanted.stream()
        .distinct()
        .filter(key -> !open.containsKey(key))
        .forEach(key -> steps.add(add(key)));
    return Futures.ended(Futures.all(steps));
  }

  private CompletableFuture<R> add(K key) {
    return opener
        .apply(key)
        .whenComplete(
            (opened, failure) -> {
              if (failure == null) {
                open.put(key, opened);
                failures.remove(key);
              } else if (failures.merge(key, 1, Integer::sum) >= FAILURES_BEFORE_REPORT) {
                onLastingFailure.accept(key, Futures.cause(failure));
              }
            });
  }
}
