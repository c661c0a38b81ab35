package dev.earshot.sim;

import dev.earshot.Subscription;
import dev.earshot.sim.time.Durations;
import dev.earshot.sim.time.EventQueue;
import java.time.Duration;

/** Timers in a simulation's virtual time. A task's exception fails the run. */
public final class Scheduler {
  private final EventQueue events;

  Scheduler(EventQueue events) {
    this.events = events;
  }

  /** Runs the task once, after the delay, unless the result is closed first. */
  public Subscription after(Duration delay, Runnable task) {
    return events.after(Durations.nanos(delay), task);
  }

  /** Runs the task at the end of every period, until the result is closed. */
  public Subscription every(Duration period, Runnable task) {
    if (Durations.nanos(period) == 0) {
      throw new IllegalArgumentException("A period must be longer than zero.");
    }
    class Repeat implements Runnable {
      Subscription next = after(period, this);

      @Override
      public void run() {
        next = after(period, this);
        task.run();
      }
    }
    Repeat repeat = new Repeat();
    return () -> repeat.next.close();
  }
}
