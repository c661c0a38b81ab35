package dev.earshot.cli.sim;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.cli.common.Json;
import dev.earshot.cli.common.Units;
import dev.earshot.cli.sim.BatchRunner.Column;
import dev.earshot.sim.Delays;
import dev.earshot.sim.Scenario;
import dev.earshot.spi.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes the page of a simulation. All that comes from the user is JSON in it, which the script
 * shows as text. The page's policy lets no other script run and nothing load.
 */
final class HtmlReport {
  private static final int QUANTILES = 50;

  private HtmlReport() {}

  /** Checks before the runs that the page can be written, and replaces no other kind of file. */
  static void checkTarget(Path target, @Nullable Path input) throws IOException {
    Path folder = target.toAbsolutePath().getParent();
    boolean exists = Files.exists(target);
    if (Files.isDirectory(target) || folder == null) {
      throw new IllegalArgumentException(target + ": is a folder; --report takes a file's name");
    }
    if (!Files.isDirectory(folder)) {
      throw new IllegalArgumentException(target + ": its folder does not exist");
    }
    if (!Files.isWritable(exists ? target : folder)) {
      throw new IllegalArgumentException(target + ": permission denied");
    }
    if (exists && input != null && Files.exists(input) && Files.isSameFile(target, input)) {
      throw new IllegalArgumentException(target + ": the report would replace its own input");
    }
    if (exists && Files.size(target) > 0 && !target.toString().matches("(?is).*\\.html?")) {
      throw new IllegalArgumentException(target + ": exists, and only a .html file is replaced");
    }
  }

  static void write(Path target, Results results) throws IOException {
    String script =
        resource("layout.js")
            + resource("gestures.js")
            + resource("map.js")
            + resource("plots.js")
            + resource("page.js");
    String page =
        resource("page.html")
            .replace("{{style}}", resource("page.css"))
            .replace("{{hash}}", sha256(script))
            .replace("{{script}}", script)
            .replace("{{data}}", data(results).toString().replace("<", "\\u003c"));
    Files.write(target, page.getBytes(UTF_8));
  }

  private static Json data(Results results) {
    Scenario scenario = results.scenario;
    List<String> warnings =
        Stream.concat(scenario.warnings().stream(), results.warnings().stream()).toList();
    return new Json()
        .put("title", Text.escape(results.title))
        .put("description", results.description())
        .put("table", results.table())
        .put("warnings", warnings)
        .put("names", scenario.nodes().stream().map(id -> nameOf(scenario, id)).toList())
        .put("start", Units.seconds(scenario.start()))
        .put("duration", Units.seconds(scenario.duration()))
        .put("warmUp", Units.seconds(scenario.warmUp()))
        .put("runs", results.columns.stream().map(HtmlReport::run).toList());
  }

  private static String nameOf(Scenario scenario, String id) {
    String label = scenario.labelOf(id);
    return Text.escape(label.equals(id) ? id : label + " (" + id + ")");
  }

  private static Json run(Column column) {
    Json delays = new Json();
    column
        .outcomes()
        .get(0)
        .delays()
        .forEach((e, all) -> delays.put(Results.nameOf(e), curve(all)));
    return Objects.requireNonNull(column.recording())
        .json()
        .put("name", column.variant().name())
        .put("seed", Long.toString(column.firstSeed()))
        .put("delays", delays);
  }

  private static Json curve(Delays delays) {
    return new Json()
        .put("expected", delays.expected())
        .put("seen", delays.seen())
        .put(
            "quantiles",
            IntStream.rangeClosed(0, QUANTILES)
                .mapToObj(i -> Units.seconds(delays, (double) i / QUANTILES))
                .toList());
  }

  /** A browser hashes a script with line feeds alone, whatever the checkout made of them. */
  private static String resource(String name) throws IOException {
    try (InputStream in = HtmlReport.class.getResourceAsStream("report/" + name)) {
      return new String(Objects.requireNonNull(in, name).readAllBytes(), UTF_8).replace("\r", "");
    }
  }

  private static String sha256(String text) {
    try {
      byte[] hash = MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
      return Base64.getEncoder().encodeToString(hash);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("This Java has no SHA-256.", e);
    }
  }
}
