package dev.earshot.sim;

import dev.earshot.spi.Text;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An unbroken time in which two nodes of a {@link ContactTrace} could hear each other. */
public final class Contact {
  private final String a;
  private final String b;
  private final Duration start;
  private final Duration end;

  Contact(String a, String b, Duration start, Duration end) {
    this.a = a;
    this.b = b;
    this.start = start;
    this.end = end;
  }

  /** Returns the id that sorts first. */
  public String a() {
    return a;
  }

  /** Returns the other id. */
  public String b() {
    return b;
  }

  /** Returns when it begins, counted from the start of the trace. */
  public Duration start() {
    return start;
  }

  /** Returns when it ends, which may be when it begins. */
  public Duration end() {
    return end;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Contact that
        && a.equals(that.a)
        && b.equals(that.b)
        && start.equals(that.start)
        && end.equals(that.end);
  }

  @Override
  public int hashCode() {
    return Objects.hash(a, b, start, end);
  }

  @Override
  public String toString() {
    return Text.escape(a + " and " + b) + " from " + start + " to " + end;
  }
}
