package dev.earshot.udp.socket;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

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

  /** What the last update wanted, if all of that has opened. */
  private @Nullable List<K> fulfilled = List.of();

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

  /** Tells whether {@link #update} would have nothing to do, as it has in most seconds. */
  public boolean isUpToDate(List<K> wanted) {
    return wanted.equals(fulfilled);
  }

  /** Closes what is no longer wanted and opens what is missing. The result never fails. */
  public CompletableFuture<?> update(List<K> wanted) {
    if (isUpToDate(wanted)) {
      return Futures.done();
    }
    fulfilled = null;
    failures.keySet().retainAll(wanted);
    List<CompletableFuture<?>> steps = new ArrayList<>();
    Map<K, R> unwanted = new LinkedHashMap<>(open);
    unwanted.keySet().removeAll(wanted);
    open.keySet().removeAll(unwanted.keySet());
    unwanted.values().forEach(resource -> steps.add(closer.apply(resource)));
    wanted.stream()
        .distinct()
        .filter(key -> !open.containsKey(key))
        .forEach(key -> steps.add(add(key)));
    return Futures.ended(Futures.all(steps).thenRun(() -> fulfilled = List.copyOf(wanted)));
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
