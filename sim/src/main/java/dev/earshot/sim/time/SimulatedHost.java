package dev.earshot.sim.time;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Subscription;
import dev.earshot.spi.Host;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** One simulated node's clocks, timers and randomness. */
public final class SimulatedHost implements Host {
  private static final long LONG_TIMER_NANOS = SECONDS.toNanos(5);

  private final EventQueue events;
  private final RandomGenerator random;

  /** Monotonic clocks share no zero, here as on real machines. */
  private final long clockOffsetNanos;

  private volatile Instant wallZero;
  private final Queue<Runnable> overdue = new ArrayDeque<>(0);

  /** A slow CPU's tasks other than timers. They take turns with the timers, as on a real host. */
  private final Queue<Runnable> backlog = new ArrayDeque<>(0);

  /** Cancelled when the node stops, or they would keep it on the heap until they are due. */
  private final Set<Timer> longTimers = new HashSet<>();

  private final Queue<Runnable> releases = new ArrayDeque<>(0);

  private int pauses;

  /** The time that each task takes. */
  private long taskNanos;

  private boolean working;
  private boolean stopped;
  private boolean crashed;

  public SimulatedHost(EventQueue events, RandomGenerator random, Instant wallZero) {
    this.events = events;
    this.random = random;
    this.wallZero = wallZero;
    this.clockOffsetNanos = random.nextLong() >> 4;
  }

  public void crash() {
    crashed = true;
    halt();
    releases.forEach(Runnable::run);
  }

  @Override
  public void onCrash(Runnable release) {
    releases.add(release);
  }

  private void halt() {
    stopped = true;
    overdue.clear();
    backlog.clear();
    List.copyOf(longTimers).forEach(Timer::close);
  }

  /** Holds every task back for that long. Pauses may overlap. */
  public void pause(long nanos, Runnable onResume) {
    pauses++;
    events.after(
        nanos,
        () -> {
          if (pauses > 0 && --pauses == 0) {
            catchUp();
            onResume.run();
          }
        });
  }

  public boolean isPaused() {
    return pauses > 0;
  }

  /** Has each task take that long from now on, one after the other. */
  public void slowDown(long taskNanos) {
    this.taskNanos = taskNanos;
  }

  /** Begins the next task that waits. It takes effect when its time is over. */
  private void work() {
    if (!working && !isPaused() && !overdue.isEmpty()) {
      working = true;
      events.after(taskNanos, this::finishTask);
    }
  }

  private void finishTask() {
    working = false;
    Runnable task = isPaused() ? null : overdue.poll();
    try {
      if (task != null) {
        task.run();
      }
    } finally {
      work();
    }
  }

  private void catchUp() {
    if (!executesAtOnce()) {
      work();
      return;
    }
    for (Runnable task = overdue.poll(); task != null; task = overdue.poll()) {
      runInOrder(task);
    }
  }

  public void stepClock(Duration step) {
    wallZero = wallZero.plus(step);
  }

  @Override
  public long nanos() {
    return events.nowNanos() + clockOffsetNanos;
  }

  @Override
  public Instant wall() {
    return wallZero.plusNanos(events.nowNanos());
  }

  @Override
  public RandomGenerator random() {
    return random;
  }

  @Override
  public Subscription after(long delayNanos, Runnable task) {
    Timer timer = new Timer(task, delayNanos > LONG_TIMER_NANOS);
    timer.event = events.after(delayNanos, timer);
    return timer;
  }

  @Override
  public void execute(Runnable task) {
    if (stopped || (taskNanos == 0 && backlog.isEmpty())) {
      runInOrder(task);
      return;
    }
    backlog.add(task);
    if (backlog.size() == 1) {
      runInOrder(this::runFromBacklog);
    }
  }

  private void runFromBacklog() {
    Runnable task = backlog.remove();
    if (!backlog.isEmpty()) {
      overdue.add(this::runFromBacklog);
    }
    task.run();
  }

  private void runInOrder(Runnable task) {
    if (stopped) {
      return;
    }
    if (executesAtOnce()) {
      task.run();
    } else {
      overdue.add(task);
      work();
    }
  }

  @Override
  public boolean executesAtOnce() {
    return !isPaused() && taskNanos == 0 && !working;
  }

  @Override
  public void stop(Runnable last) {
    pauses = 0;
    taskNanos = 0;
    working = false;
    catchUp();
    execute(last);
    halt();
  }

  @Override
  public Executor listeners() {
    return task ->
        events.after(
            0,
            () -> {
              if (!crashed) {
                task.run();
              }
            });
  }

  @Override
  public <T> CompletableFuture<T> newFuture() {
    return new VirtualFuture<>();
  }

  @Override
  public void failed(Throwable failure) {
    events.fail(failure);
  }

  @Override
  public String name() {
    return "node";
  }

  @Override
  public Map<String, String> properties() {
    return Map.of();
  }

  @Override
  public Map<String, String> environment() {
    return Map.of();
  }

  /** It can still be cancelled while a pause or a slow CPU holds it back. */
  private final class Timer implements Runnable, Subscription {
    private final boolean isLong;
    private @Nullable Runnable task;
    @Nullable Subscription event;

    Timer(Runnable task, boolean isLong) {
      this.task = task;
      this.isLong = isLong;
      if (isLong) {
        longTimers.add(this);
      }
    }

    @Override
    public void run() {
      runInOrder(this::fire);
    }

    private void fire() {
      Runnable due = task;
      if (due != null) {
        close();
        due.run();
      }
    }

    @Override
    public void close() {
      task = null;
      if (isLong) {
        longTimers.remove(this);
      }
      if (event != null) {
        event.close();
      }
    }
  }
}
