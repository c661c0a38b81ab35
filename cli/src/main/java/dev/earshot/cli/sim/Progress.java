package dev.earshot.cli.sim;

import dev.earshot.cli.common.Units;
import dev.earshot.spi.Text;
import java.io.Console;
import java.io.PrintWriter;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Tells how far the runs are: on a terminal in one line that changes, else in a line now and then.
 */
final class Progress {
  private static final int WIDTH = 60;

  private final @Nullable PrintWriter err;
  private final boolean terminal = isTerminal();
  private final long startNanos = System.nanoTime();
  private long tenthsShown;
  private long secondsAtLastLine;

  /** Takes null to say nothing. */
  Progress(@Nullable PrintWriter err) {
    this.err = err;
  }

  /** From JDK 22 on, there may be a console without a terminal, and a method tells which. */
  @SuppressWarnings("SystemConsoleNull")
  private static boolean isTerminal() {
    Console console = System.console();
    try {
      return console != null && (Boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException e) {
      return true;
    }
  }

  Duration elapsed() {
    return Duration.ofNanos(System.nanoTime() - startNanos);
  }

  void show(double share) {
    long percent = (long) (100 * share);
    String line = percent + "% after " + Units.time(elapsed());
    long seconds = elapsed().toSeconds();
    if (terminal && err != null) {
      err.print(line + " ".repeat(WIDTH - line.length()) + "\r");
      err.flush();
    } else if ((percent / 10 > tenthsShown && seconds >= 2) || seconds >= secondsAtLastLine + 15) {
      secondsAtLastLine = seconds;
      tenthsShown = percent / 10;
      say(line);
    }
  }

  void say(String line) {
    if (err != null) {
      err.println((terminal ? " ".repeat(WIDTH) + "\r" : "") + Text.escape(line));
    }
  }
}
