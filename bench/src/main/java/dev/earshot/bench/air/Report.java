package dev.earshot.bench.air;

import static java.util.stream.Collectors.joining;

import dev.earshot.bench.Figure;
import dev.earshot.bench.Options;
import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Runs cases for each seed, and prints the worst of each figure beside its target.
 *
 * <p>{@code --cases} chooses some. {@code --nodes} and {@code --rate}, in bits a second, replace
 * each case's own, though the targets stay. {@code --patience} is the real time, in seconds, that
 * one seed may take, since a jammed channel is slow to simulate. A case ends at the first seed that
 * does not finish.
 */
public final class Report {
  private final Options options;
  private final Function<Trial.Setup, Trial> trials;
  private final List<Long> seeds;
  private final Table table;

  private Report(Options options, Function<Trial.Setup, Trial> trials) {
    this.options = options;
    this.trials = trials;
    seeds = options.seeds(1, 5, "the worst of them");
    table = new Table("Case", Figure.COLUMNS, "Each seed");
  }

  public static void print(
      String[] args, List<Experiment> cases, Function<Trial.Setup, Trial> trials) {
    Options options =
        new Options(args, "--cases", "--seeds", "--first-seed", "--nodes", "--rate", "--patience");
    List<String> chosen = options.someOf("--cases", cases.stream().map(Experiment::label).toList());
    if (options.integer("--nodes", 2) < 2 || options.integer("--rate", 1) < 1) {
      throw Options.usage("--nodes takes 2 or more, and --rate 1 or more");
    }
    Report report = new Report(options, trials);
    cases.stream().filter(each -> chosen.contains(each.label())).forEach(report::measure);
  }

  private void measure(Experiment measured) {
    int nodes = options.integer("--nodes", measured.nodes());
    int rate = options.integer("--rate", measured.rate());
    int patience = options.integer("--patience", 900);
    Map<Figure, Summary> figures = new LinkedHashMap<>();
    String failure = "";
    for (long seed : seeds) {
      try (Trial trial = trials.apply(new Trial.Setup(seed, nodes, rate, patience, figures))) {
        measured.script().accept(trial);
      } catch (Trial.Unfinished e) {
        failure = "Seed " + seed + " " + e.getMessage();
        break;
      }
    }
    String title =
        "%s: %d at %s kbit/s".formatted(measured.label(), nodes, Figure.format(rate / 1e3));
    figures.forEach(
        (figure, samples) ->
            table.row(
                title,
                figure.cells(samples),
                samples.samples().mapToObj(Figure::format).collect(joining(", "))));
    if (!failure.isEmpty()) {
      table.row(title, failure, "", "", "NO", "");
    }
  }
}
