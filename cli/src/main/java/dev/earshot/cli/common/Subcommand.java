package dev.earshot.cli.common;

import java.io.PrintWriter;
import java.util.concurrent.Callable;
import java.util.logging.Level;
import java.util.logging.Logger;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** A subcommand, which returns its exit code. Only its answer goes to standard output. */
public abstract class Subcommand implements Callable<Integer> {
  @Spec
  @SuppressWarnings("NullAway.Init") // Picocli sets it.
  CommandSpec spec;

  protected final PrintWriter out() {
    return spec.commandLine().getOut();
  }

  protected final PrintWriter err() {
    return spec.commandLine().getErr();
  }

  /** Runs the task with Earshot's log off, for a command that reports the warnings itself. */
  protected static <T> T withLogOff(Callable<T> task) throws Exception {
    Logger log = Logger.getLogger("dev.earshot");
    Level before = log.getLevel();
    log.setLevel(Level.OFF);
    try {
      return task.call();
    } finally {
      log.setLevel(before);
    }
  }
}
