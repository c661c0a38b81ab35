package dev.earshot.core.calls;

import dev.earshot.EarshotException;
import dev.earshot.EarshotException.Reason;
import dev.earshot.Subscription;
import dev.earshot.core.config.Setup;
import dev.earshot.core.metrics.Meters;
import dev.earshot.core.thread.CallQueue;
import dev.earshot.core.thread.CallQueue.Entry;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Reply;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Carries the app's calls to the protocol thread, and their results back off it. */
public final class Calls {
  private static final int MAX_PENDING = 100_000;

  /** Calls that wait for the protocol thread, and results that wait for a listener thread. */
  private static final int MAX_BACKLOG = 250_000;

  /** What the app sets, so that only its latest call counts. */
  enum Value {
    STATUS,
    POSITION,
    ROUTE,
    LEAF,
    WAKE
  }

  private final Setup setup;
  private final ProtocolThread loop;
  private final CallQueue queue;
  private final AppExecutor app;
  private final AtomicInteger undelivered = new AtomicInteger();
  private final Set<Call<?>> pending = new LinkedHashSet<>();
  private final Map<Object, Runnable> untilReady = new LinkedHashMap<>();
  private final CompletableFuture<Void> ended;
  private final Set<Runnable> untilAwake = new LinkedHashSet<>();
  private boolean asleep;
  private volatile boolean ready;
  private volatile boolean closed;

  public Calls(Setup setup, ProtocolThread loop, Meters meters) {
    this.setup = setup;
    this.loop = loop;
    this.queue = loop.calls();
    this.app = new AppExecutor(setup, meters);
    this.ended = setup.host().newFuture();
  }

  public boolean isReady() {
    return ready && !closed;
  }

  public boolean isClosed() {
    return closed;
  }

  /** Returns a copy, so that one caller cannot complete it for all. */
  public CompletableFuture<Void> whenClosed() {
    return ended.copy();
  }

  /** Returns the host's listener threads. A task that throws is reported as a listener is. */
  public Executor executor() {
    return task -> new ListenerQueue(setup.host().listeners(), app::onFailure, 0).offer(task, 0);
  }

  /** Returns a listener queue for one subscription, with room for that weight. */
  public ListenerQueue listenerQueue(long capacity) {
    return new ListenerQueue(app, app::onFailure, capacity);
  }

  /**
   * Sets a value on the protocol thread, unless a later one replaces it first. Throws if the node
   * is closed.
   */
  void set(Value value, Runnable task) {
    if (closed || !queue.addLatest(value, new Entry(task))) {
      throw closedError();
    }
  }

  /** Begins something on the protocol thread, and ends it there when the result is closed. */
  Subscription subscribe(Supplier<Subscription> begin) {
    List<Subscription> begun = new ArrayList<>(1);
    Entry entry = new Entry(() -> begun.add(begin.get()));
    if (closed || !queue.add(entry)) {
      throw closedError();
    }
    AtomicBoolean open = new AtomicBoolean(true);
    return () -> {
      if (open.getAndSet(false)) {
        queue.undo(entry, () -> begun.forEach(Subscription::close));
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
    return submit(app, false, work);
  }

  /** Does what {@link #call} does, once the node is ready. Calls keep their order. */
  public <T> CompletableFuture<T> callWhenReady(Consumer<Reply<T>> work) {
    return submit(app, true, work);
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
    queue.resume(tasks);
  }

  /** Holds the calls that wait for readiness while the node sleeps, and begins them afterwards. */
  public void setAsleep(boolean asleep) {
    this.asleep = asleep;
    if (!asleep && !untilAwake.isEmpty()) {
      List<Runnable> tasks = List.copyOf(untilAwake);
      untilAwake.clear();
      queue.resume(tasks);
    }
  }

  private <T> void beginWhenAwake(Call<T> call, Consumer<Reply<T>> work) {
    if (asleep) {
      Runnable task = () -> beginWhenAwake(call, work);
      untilAwake.add(task);
      call.onCancel(() -> untilAwake.remove(task));
    } else {
      call.begin(work);
    }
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
    app.execute(() -> ended.complete(null));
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
      if (isBacklogFull()) {
        return failed(
            Reason.OVERLOADED,
            "The limit of " + MAX_BACKLOG + " waiting calls and results is reached.");
      }
      pending.add(call);
    }
    Entry entry =
        new Entry(
            () -> {
              if (waits && !ready) {
                call.onCancel(whenReady(() -> beginWhenAwake(call, work))::close);
              } else if (waits) {
                beginWhenAwake(call, work);
              } else {
                call.begin(work);
              }
            });
    var unused = call.future.whenComplete((value, failure) -> call.onEnded(entry));
    queue.addBarrier(entry);
    return call.future;
  }

  /** The simulator hands results over only when its time runs, which is no sign of overload. */
  private boolean isBacklogFull() {
    return !loop.executesAtOnce() && queue.size() + undelivered.get() >= MAX_BACKLOG;
  }

  private static IllegalStateException closedError() {
    return new IllegalStateException("The node is closed.");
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
      } catch (RuntimeException | Error e) {
        fail(Reason.OTHER, "The protocol threw " + e);
        throw e;
      }
    }

    @Override
    public void complete(@Nullable T value) {
      if (finish()) {
        deliver(() -> future.complete(value));
      }
    }

    @Override
    public void fail(Reason reason, String message) {
      if (finish()) {
        deliver(() -> future.completeExceptionally(new EarshotException(reason, message)));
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

    void onEnded(Entry entry) {
      if (finish()) {
        queue.cancel(entry, () -> onCancel.run());
      }
    }

    private void deliver(Runnable result) {
      undelivered.incrementAndGet();
      exit.execute(
          () -> {
            undelivered.decrementAndGet();
            result.run();
          });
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
