package dev.earshot.cli.sim;

import dev.earshot.cli.common.Exit;
import dev.earshot.cli.common.FieldOptions;
import dev.earshot.cli.common.RadioOptions;
import dev.earshot.cli.common.Subcommand;
import dev.earshot.cli.common.Variant;
import dev.earshot.sim.Scenario;
import dev.earshot.spi.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.LongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code earshot sim}. */
@Command(
    name = "sim",
    description = {
      "Try a network in virtual time, before building it.",
      "Runs real nodes over a file or a generated field, and measures them against the truth. A"
          + " file may be NetJSON, an edge list, contacts of SocioPatterns or the ONE, ns-2 or"
          + " BonnMotion movement, or GPX tracks, gzipped or not."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  earshot sim mesh.json --report mesh.html",
      "  earshot sim contacts.dat.gz --duration 30m --compare presence",
      "  earshot sim links.csv --loss 10%% --compare beacon.interval=1s,4s --seeds 8",
      "  earshot sim --nodes 100 --speed 2 --exercise lookup,broadcast --json",
      "  earshot sim --nodes 30 --side 50 --wifi 54000000,1000000 --outage 60s+8s",
      "  earshot sim --nodes 10 --density 6 --lora MediumFast --duty 10%% --exercise route"
    })
public final class SimCommand extends Subcommand {
  private static final List<String> SERVICES =
      List.of("lookup", "status", "broadcast", "route", "mail");
  private static final int MAX_SEEDS = 1_000;

  /** With more nodes, their tables of each other's names take gigabytes. */
  private static final int MANY_NODES = 2_000;

  @Parameters(
      paramLabel = "FILE",
      arity = "0..1",
      description = "The network. Without it, a field is generated.")
  @Nullable Path file;

  @Option(
      names = "--format",
      paramLabel = "NAME",
      description =
          "Where the content leaves a doubt: netjson, meshviewer, olsrd, batadv-vis, graphml, dot,"
              + " edges, sociopatterns, one, ns2, bonnmotion or gpx.")
  @Nullable String format;

  @Mixin FieldOptions field = new FieldOptions();

  @Option(
      names = "--speed",
      paramLabel = "M/S",
      description = "Have the field's nodes walk, at up to this speed.")
  double speed;

  @Mixin ConditionOptions conditions = new ConditionOptions();

  @Option(
      names = "--duration",
      paramLabel = "TIME",
      description =
          "Virtual time, as in 60s. Default: 3m, or a trace's length up to 10m; more on LoRa.")
  @Nullable Duration duration;

  @Option(
      names = "--start",
      paramLabel = "TIME",
      description = "Where in a trace to begin. Default: 0s, or where most contacts are.")
  @Nullable Duration start;

  @Option(
      names = "--crashes",
      paramLabel = "N",
      description = "Nodes that crash and come back. Default: 1 where nothing else changes.")
  @Nullable Integer crashes;

  @Option(
      names = "--compare",
      paramLabel = "KEY[=A,B]",
      description = "Run once for each provider of a kind, or each of these values.")
  List<String> comparisons = new ArrayList<>();

  @Option(
      names = "--exercise",
      paramLabel = "SERVICE",
      split = ",",
      description = "Also use and time lookup, status, broadcast, route or mail, as if compared.")
  List<String> exercises = new ArrayList<>();

  @Option(names = "--seed", paramLabel = "N", description = "Gives all chance. Default: 1.")
  long seed = 1;

  @Option(
      names = "--seeds",
      paramLabel = "N",
      description = "Run so many seeds, from --seed on. Default: 1.")
  int seeds = 1;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Runs at a time. Default: one for each core.")
  @Nullable Integer threads;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Write a page with a replay and plots.")
  @Nullable Path report;

  @Option(names = "--json", description = "Print one JSON object.")
  boolean json;

  @Option(names = "--quiet", description = "Show no progress.")
  boolean quiet;

  private String duty = "100%";

  @Override
  public Integer call() throws Exception {
    int atOnce = Objects.requireNonNullElse(threads, Runtime.getRuntime().availableProcessors());
    if (seeds < 1 || seeds > MAX_SEEDS || atOnce < 1) {
      throw new IllegalArgumentException("--seeds runs from 1 to 1000, and --threads from 1");
    }
    if (report != null) {
      HtmlReport.checkTarget(report, file);
    }
    List<Variant> variants = Variant.all(conditions.radio.addTo(field.settings), comparisons);
    duty = RadioOptions.dutyOf(variants.get(0));
    LongFunction<Scenario> scenarios = file == null ? this::generate : read(file);
    Scenario first = scenarios.apply(seed);
    first.warnings().forEach(this::warn);
    if (first.nodes().size() > MANY_NODES && !variants.get(0).get("status").equals("none")) {
      warn("so many nodes need much memory for each other's names; try --set status=none");
    }

    Progress progress = new Progress(quiet ? null : err());
    BatchRunner runner = new BatchRunner(scenarios, seed, seeds, report != null);
    // Thousands of nodes would each log the same warning. The outcomes have it once.
    List<BatchRunner.Column> columns = withLogOff(() -> runner.run(variants, atOnce, progress));
    Results results =
        new Results(title(), first, crashesIn(first), conditions.description(), columns);
    results.warnings().forEach(this::warn);
    if (json) {
      out().println(results.json());
    } else {
      results.print(out());
    }
    if (report != null) {
      HtmlReport.write(report, results);
      progress.say("Wrote " + report);
    }
    return Exit.OK;
  }

  private String title() {
    return file == null ? "Generated field" : String.valueOf(file.getFileName());
  }

  private LongFunction<Scenario> read(Path path) {
    if (field.describesField() || speed != 0) {
      throw new IllegalArgumentException(
          "--nodes, --density, --side and --speed make a field, and cannot go with a file");
    }
    try {
      Scenario scenario =
          withOptions(format == null ? Scenario.read(path) : Scenario.read(path, format));
      return unused -> scenario;
    } catch (IOException e) {
      String message = String.valueOf(e.getMessage());
      throw new IllegalArgumentException(message.replace("name the format", "give --format"), e);
    }
  }

  private Scenario generate(long own) {
    if (format != null) {
      throw new IllegalArgumentException("--format needs a file");
    }
    Scenario still = Scenario.field(own, field.nodes(), field.side());
    if (speed == 0) {
      return withOptions(still);
    }
    Duration run = duration != null ? duration : conditions.applyTo(still, duty).duration();
    Duration walk = run.plus(start == null ? Duration.ZERO : start);
    return withOptions(
        Scenario.walk(own, field.nodes(), field.side(), speed, walk).withDuration(run));
  }

  private Scenario withOptions(Scenario plain) {
    Scenario scenario = plain.withRange(field.range).withLoss(field.loss);
    scenario = scenario.withCrashes(crashesIn(scenario));
    scenario = duration == null ? scenario : scenario.withDuration(duration);
    scenario = start == null ? scenario : scenario.withStart(start);
    scenario = conditions.applyTo(scenario, duty);
    Stream<String> compared =
        comparisons.stream().map(text -> text.split("=", 2)[0].strip()).filter(SERVICES::contains);
    for (String service : Stream.concat(exercises.stream(), compared).toList()) {
      scenario = scenario.withExercise(service);
    }
    return scenario;
  }

  /** Without any change, a run could tell nothing of arrivals and departures. */
  private int crashesIn(Scenario scenario) {
    boolean still = scenario.length().isZero() && scenario.nodes().size() > 1;
    return Objects.requireNonNullElse(crashes, still ? 1 : 0);
  }

  private void warn(String warning) {
    err().println("earshot sim: warning: " + Text.escape(warning));
  }
}
