package dev.earshot.sim;

import dev.earshot.sim.model.ContactInterval;
import dev.earshot.spi.Text;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** An unbroken time in which two nodes of a {@link ContactTrace} could hear each other. */
public final class Contact {
  private final ContactInterval interval;

  Contact(ContactInterval interval) {
    this.interval = interval;
  }

  /** Returns the id that sorts first. */
  public String a() {
    return interval.a();
  }

  /** Returns the other id. */
  public String b() {
    return interval.b();
  }

  /** Returns when it begins, counted from the start of the trace. */
  public Duration start() {
    return interval.start();
  }

  /** Returns when it ends, which may be when it begins. */
  public Duration end() {
    return interval.end();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Contact that && interval.equals(that.interval);
  }

  @Override
  public int hashCode() {
    return interval.hashCode();
  }

  @Override
  public String toString() {
    return Text.escape(a() + " and " + b()) + " from " + start() + " to " + end();
  }
}
