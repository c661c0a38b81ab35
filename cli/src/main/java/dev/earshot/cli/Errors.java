package dev.earshot.cli;

import dev.earshot.EarshotException;
import dev.earshot.cli.common.Exit;
import dev.earshot.spi.Text;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns what a subcommand throws into a line and an exit code. Only a bug gets a stack trace. */
final class Errors {
  private Errors() {}

  static int inArguments(ParameterException mistake, String[] arguments) {
    CommandLine command = mistake.getCommandLine();
    PrintWriter err = command.getErr();
    if (arguments.length == 0) {
      command.usage(err);
      return Exit.BAD_INPUT;
    }
    say(command, Secrets.hide(message(mistake), List.of(arguments)));
    UnmatchedArgumentException.printSuggestions(mistake, err);
    err.println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
    return Exit.BAD_INPUT;
  }

  static int inExecution(Exception thrown, CommandLine command, ParseResult parsed) {
    Throwable failure = unwrap(thrown);
    boolean mistake =
        failure instanceof IllegalArgumentException || failure instanceof FileSystemException;
    boolean foreseen =
        mistake
            || failure instanceof IOException
            || failure instanceof UncheckedIOException
            || failure instanceof IllegalStateException
            || failure instanceof EarshotException;
    if (foreseen) {
      say(command, Secrets.hide(message(failure), parsed.originalArgs()));
    } else if (failure instanceof OutOfMemoryError) {
      return outOfMemory(command);
    } else {
      say(command, "this is a bug in Earshot:");
      failure.printStackTrace(command.getErr());
    }
    return mistake ? Exit.BAD_INPUT : Exit.FAILED;
  }

  static int outOfMemory(CommandLine command) {
    say(
        command,
        "out of memory at %d MiB. Allow more, as with JDK_JAVA_OPTIONS=-Xmx8g."
            .formatted(Runtime.getRuntime().maxMemory() >> 20));
    return Exit.FAILED;
  }

  private static Throwable unwrap(Throwable thrown) {
    boolean wrapper =
        thrown instanceof CompletionException
            || thrown instanceof ExecutionException
            || (thrown instanceof UncheckedIOException unchecked && !saysMore(unchecked));
    Throwable cause = thrown.getCause();
    return wrapper && cause != null ? unwrap(cause) : thrown;
  }

  /** Tells whether it has a message of its own, which then names what failed. */
  private static boolean saysMore(UncheckedIOException wrapper) {
    return !String.valueOf(wrapper.getCause()).equals(wrapper.getMessage());
  }

  private static String message(Throwable failure) {
    String message = Objects.requireNonNullElse(failure.getMessage(), failure.toString());
    if (failure instanceof FileSystemException file && file.getReason() == null) {
      if (failure instanceof NoSuchFileException) {
        return message + ": no such file or folder";
      } else if (failure instanceof AccessDeniedException) {
        return message + ": permission denied";
      } else if (failure instanceof NotDirectoryException) {
        return message + ": not a folder";
      }
    }
    return message;
  }

  private static void say(CommandLine command, String message) {
    command
        .getErr()
        .println(command.getCommandSpec().qualifiedName() + ": " + Text.escape(message));
  }
}
