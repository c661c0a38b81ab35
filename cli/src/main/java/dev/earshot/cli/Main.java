package dev.earshot.cli;

import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The {@code earshot} command. */
@Command(
    name = "earshot",
    description = "Who is around and what they offer, on a LAN or a mesh, with no server.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = Demo.class)
public final class Main {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  private Main() {}

  /** Exits with 0 on success, 1 on a failure and 2 on a wrong command line. */
  public static void main(String[] args) {
    System.exit(commandLine().execute(args));
  }

  static CommandLine commandLine() {
    return new CommandLine(new Main())
        .setExpandAtFiles(false)
        .setExecutionExceptionHandler(
            (failure, command, parsed) -> {
              String cause = Objects.requireNonNullElse(failure.getMessage(), failure.toString());
              command.getErr().println(command.getCommandSpec().qualifiedName() + ": " + cause);
              return ExitCode.SOFTWARE;
            });
  }
}
