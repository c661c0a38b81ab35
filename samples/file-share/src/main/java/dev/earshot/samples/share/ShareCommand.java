package dev.earshot.samples.share;

import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ScopeType;

/** The {@code earshot share} command. */
@Command(
    name = "share",
    description = "Share a folder, search the network's files, and download them.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {ServeCommand.class, SearchCommand.class, GetCommand.class},
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {
      "0:Done.",
      "1:A fault on this machine, such as a full disk or a port in use.",
      "2:A wrong argument or setting, or a missing folder.",
      Failure.NOT_FOUND + ":No file in reach matches.",
      Failure.AMBIGUOUS + ":Several files or folders match, and get takes one.",
      Failure.INCOMPLETE + ":No holder delivered the file. What has come is kept."
    },
    footer = {
      "%nExamples:",
      "  earshot share serve ~/Public",
      "  earshot share search festival map",
      "  earshot share get festival map --to ~/Downloads"
    })
public final class ShareCommand {
  private ShareCommand() {}

  /** Runs the sample by itself. */
  public static void main(String[] args) {
    System.exit(commandLine().execute(args));
  }

  static CommandLine commandLine() {
    CommandLine command = new CommandLine(new ShareCommand()).setExpandAtFiles(false);
    // As a subcommand, it inherits this option.
    OptionSpec.Builder help = OptionSpec.builder("-h", "--help").description("Show this help.");
    command.getCommandSpec().addOption(help.usageHelp(true).scopeType(ScopeType.INHERIT).build());
    return command;
  }
}
