package dev.earshot.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.cli.common.Exit;
import dev.earshot.cli.common.KeyValue;
import dev.earshot.cli.common.Units;
import dev.earshot.cli.demo.DemoCommand;
import dev.earshot.cli.doctor.DoctorCommand;
import dev.earshot.cli.gateway.GatewayCommand;
import dev.earshot.cli.node.KeygenCommand;
import dev.earshot.cli.node.LookupCommand;
import dev.earshot.cli.node.NodeCommand;
import dev.earshot.cli.node.PingCommand;
import dev.earshot.cli.node.WhoCommand;
import dev.earshot.cli.plan.PlanCommand;
import dev.earshot.cli.services.BridgeCommand;
import dev.earshot.cli.services.ExposeCommand;
import dev.earshot.cli.services.ForwardCommand;
import dev.earshot.cli.services.ServicesCommand;
import dev.earshot.cli.sim.SimCommand;
import dev.earshot.samples.chat.ChatCommand;
import dev.earshot.samples.routing.RoutingCommand;
import dev.earshot.samples.share.ShareCommand;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The {@code earshot} command. */
@Command(
    name = "earshot",
    description = "Who is around and what they offer, on a LAN or a mesh, with no server.",
    synopsisSubcommandLabel = "COMMAND",
    versionProvider = Main.Version.class,
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {
      Exit.OK + ":Done.",
      Exit.FAILED + ":The command could not do its work.",
      Exit.BAD_INPUT + ":A wrong argument, setting or input file.",
      Exit.NEGATIVE + ":It worked, and the answer is no: no match, or a fault found.",
    },
    footer = "%nEach command has its own --help, with examples.")
public final class Main {
  /** In the order of the help. */
  private static final List<Class<?>> SUBCOMMANDS =
      List.of(
          NodeCommand.class,
          WhoCommand.class,
          LookupCommand.class,
          PingCommand.class,
          ServicesCommand.class,
          ExposeCommand.class,
          ForwardCommand.class,
          BridgeCommand.class,
          GatewayCommand.class,
          DoctorCommand.class,
          KeygenCommand.class,
          PlanCommand.class,
          SimCommand.class,
          DemoCommand.class,
          ChatCommand.class,
          ShareCommand.class,
          RoutingCommand.class);

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = {"-V", "--version"},
      versionHelp = true,
      description = "Show the version.")
  boolean version;

  private Main() {}

  /** Runs a subcommand, and ends the process with one of the codes that {@code --help} lists. */
  public static void main(String[] args) {
    // Picocli would load Groovy's and JDBC's types at every start, to see if they are there.
    System.setProperty("picocli.disable.closures", "true");
    System.setProperty("picocli.converters.excludes", "java.sql.*");
    Terminal.install();
    CommandLine command =
        commandLine(args)
            .setOut(new PrintWriter(System.out, true, UTF_8))
            .setErr(new PrintWriter(System.err, true, UTF_8));
    int code;
    try {
      code = command.execute(Arguments.asTyped(args));
    } catch (OutOfMemoryError e) {
      code = Errors.outOfMemory(command);
    }
    command.getOut().flush();
    System.exit(code);
  }

  /** Holds only the subcommand that the arguments name, if any: each takes time to read. */
  static CommandLine commandLine(String... args) {
    List<Class<?>> named =
        SUBCOMMANDS.stream()
            .filter(
                type -> args.length > 0 && type.getAnnotation(Command.class).name().equals(args[0]))
            .limit(1)
            .toList();
    CommandLine earshot = new CommandLine(new Main());
    (named.isEmpty() ? SUBCOMMANDS : named).forEach(earshot::addSubcommand);
    return earshot
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .registerConverter(Duration.class, Units::parseDuration)
        .registerConverter(KeyValue.class, KeyValue::parse)
        .registerConverter(Path.class, Arguments::path)
        .setParameterExceptionHandler(Errors::inArguments)
        .setExecutionExceptionHandler(Errors::inExecution);
  }

  /** The version in the jar's manifest. */
  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"earshot " + Objects.requireNonNullElse(version, "(not packaged)")};
    }
  }
}
