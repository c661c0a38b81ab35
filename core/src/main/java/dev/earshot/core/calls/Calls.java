package dev.earshot.core.calls;

import dev.earshot.EarshotException;
import dev.earshot.EarshotException.Reason;
import dev.earshot.Subscription;
import dev.earshot.core.config.Setup;
import dev.earshot.core.metrics.Meters;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Reply;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Carries the app's calls to the protocol thread, and their results back off it. */
public final class Calls {
  private static final int MAX_PENDING = 100_000;

  private final Setup setup;
  private final ProtocolThread loop;
  private final Counter listenerErrors;
  private final Set<Call<?>> pending = new LinkedHashSet<>();
  private final Map<Object, Runnable> untilReady = new LinkedHashMap<>();
  private volatile boolean ready;
  private volatile boolean closed;

  public Calls(Setup setup, ProtocolThread loop, Meters meters) {
    this.setup = setup;
    this.loop = loop;
    this.listenerErrors = meters.counter("errors", "source", "listener");
  }

  public boolean isReady() {
    return ready && !closed;
  }

  public boolean isClosed() {
    return closed;
  }

  /** Returns a listener queue for one subscription, with room for that weight. */
  public ListenerQueue listenerQueue(long capacity) {
    return new ListenerQueue(this::handToApp, this::onListenerFailure, capacity);
  }

  /** Runs the task on the protocol thread. Throws if the node is closed. */
  void run(Runnable task) {
    if (closed) {
      throw new IllegalStateException("The node is closed.");
    }
    loop.execute(task);
  }

  /** Begins something on the protocol thread, and ends it there when the result is closed. */
  Subscription subscribe(Supplier<Subscription> begin) {
    List<Subscription> begun = new ArrayList<>(1);
    run(() -> begun.add(begin.get()));
    AtomicBoolean open = new AtomicBoolean(true);
    return () -> {
      if (open.getAndSet(false)) {
        loop.execute(() -> begun.forEach(Subscription::close));
      }
    };
  }

  /**
   * Does what {@link #subscribe(Supplier)} does; closing also silences the listener queue at once.
   */
  Subscription subscribe(ListenerQueue listenerQueue, Supplier<Subscription> begin) {
    Subscription inner = subscribe(begin);
    return () -> {
      listenerQueue.close();
      inner.close();
    };
  }

  /** Runs the work on the protocol thread, and returns the future that it is to complete. */
  <T> CompletableFuture<T> call(Consumer<Reply<T>> work) {
    return submit(this::handToApp, false, work);
  }

  /** Does what {@link #call} does, once the node is ready. Calls keep their order. */
  public <T> CompletableFuture<T> callWhenReady(Consumer<Reply<T>> work) {
    return submit(this::handToApp, true, work);
  }

  /**
   * Does what {@link #callWhenReady(Consumer)} does, and completes after what the listener queue
   * holds.
   */
  <T> CompletableFuture<T> callWhenReady(ListenerQueue listenerQueue, Consumer<Reply<T>> work) {
    return submit(task -> listenerQueue.offer(task, 0), true, work);
  }

  /** Runs the task now or once the node is ready. The caller is on the protocol thread. */
  Subscription whenReady(Runnable task) {
    if (ready) {
      task.run();
      return () -> {};
    }
    Object key = new Object();
    untilReady.put(key, task);
    return () -> untilReady.remove(key);
  }

  public <T> CompletableFuture<T> completed(@Nullable T value) {
    CompletableFuture<T> future = setup.host().newFuture();
    future.complete(value);
    return future;
  }

  public <T> CompletableFuture<T> failed(Reason reason, String message) {
    CompletableFuture<T> future = setup.host().newFuture();
    future.completeExceptionally(new EarshotException(reason, message));
    return future;
  }

  public void onReady() {
    ready = true;
    List<Runnable> tasks = List.copyOf(untilReady.values());
    untilReady.clear();
    tasks.forEach(loop::guard);
  }

  /** Refuses further calls, and tells whether this was the first time. */
  public boolean refuseNew() {
    synchronized (pending) {
      boolean first = !closed;
      closed = true;
      return first;
    }
  }

  public void failPending() {
    List<Call<?>> calls;
    synchronized (pending) {
      calls = List.copyOf(pending);
    }
    calls.forEach(call -> call.fail(Reason.CLOSED, "The node was closed."));
  }

  private <T> CompletableFuture<T> submit(Executor exit, boolean waits, Consumer<Reply<T>> work) {
    Call<T> call = new Call<>(exit);
    synchronized (pending) {
      if (closed) {
        return failed(Reason.CLOSED, "The node is closed.");
      }
      if (pending.size() >= MAX_PENDING) {
        return failed(Reason.OVERLOADED, "The limit of " + MAX_PENDING + " open calls is reached.");
      }
      pending.add(call);
    }
    var unused = call.future.whenComplete((value, failure) -> call.onEnded());
    loop.execute(
        () -> {
          if (waits && !ready) {
            call.onCancel(whenReady(() -> call.begin(work))::close);
          } else {
            call.begin(work);
          }
        });
    return call.future;
  }

  /** Futures must complete even if the app's executor is full or shut down. */
  private void handToApp(Runnable task) {
    try {
      setup.listeners().execute(task);
    } catch (RejectedExecutionException e) {
      setup.host().listeners().execute(task);
    }
  }

  private void onListenerFailure(Throwable failure) {
    listenerErrors.increment();
    String type = failure.getClass().getName();
    setup.warnings().once("listener " + type, "A listener failed with " + type + ".", failure);
    setup.host().failed(failure);
  }

  private final class Call<T> implements Reply<T> {
    final CompletableFuture<T> future = setup.host().newFuture();
    private final Executor exit;
    private final AtomicBoolean done = new AtomicBoolean();
    private Runnable onCancel = () -> {};

    Call(Executor exit) {
      this.exit = exit;
    }

    void begin(Consumer<Reply<T>> work) {
      try {
        if (!isDone()) {
          work.accept(this);
        }
      } catch (RuntimeException e) {
        fail(Reason.OTHER, "The protocol threw " + e);
        throw e;
      }
    }

    @Override
    public void complete(@Nullable T value) {
      if (finish()) {
        exit.execute(() -> future.complete(value));
      }
    }

    @Override
    public void fail(Reason reason, String message) {
      if (finish()) {
        exit.execute(() -> future.completeExceptionally(new EarshotException(reason, message)));
      }
    }

    @Override
    public boolean isDone() {
      return done.get();
    }

    @Override
    public void onCancel(Runnable task) {
      onCancel = task;
    }

    void onEnded() {
      if (finish()) {
        loop.execute(() -> onCancel.run());
      }
    }

    private boolean finish() {
      if (done.getAndSet(true)) {
        return false;
      }
      synchronized (pending) {
        pending.remove(this);
      }
      return true;
    }
  }
}
