package dev.earshot.bench.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.Earshot;
import dev.earshot.Offer;
import dev.earshot.bench.Options;
import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import dev.earshot.lab.Host;
import dev.earshot.lab.Lab;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Times {@code earshot who} and {@code earshot lookup} from the start of the process to its end,
 * and counts the runs that list every node. Three hosts in a line, in network namespaces, hold the
 * nodes; the command runs on a fourth, which hears only the first. It needs root.
 *
 * <pre>
 * bench/run command [--runs 10] [--nodes 30] [--root .]
 * </pre>
 */
public final class Study {
  private static final int HOSTS = 3;
  private static final int LOSS_PERCENT = 20;

  private final Table table = new Table("Command", "Network", "Seconds", "Complete runs");
  private final Host asker;
  private final int runs;

  private Study(Host asker, int runs) {
    this.asker = asker;
    this.runs = runs;
  }

  public static void main(String[] args) throws IOException, InterruptedException {
    Options options = new Options(args, "--runs", "--nodes", "--root", "--serve");
    int each = Math.max(1, options.integer("--nodes", 30) / HOSTS);
    if (options.text("--serve").isPresent()) {
      serve(each);
      return;
    }
    Path root = Path.of(options.text("--root").orElse(".")).toAbsolutePath();
    String launcher = root.resolve("earshot").toString();
    if (!Files.isExecutable(Path.of(launcher))) {
      throw Options.usage("Run this in the checkout, or name that with --root.");
    }
    new ProcessBuilder(launcher, "--version").inheritIO().start().waitFor();
    String jar = root.resolve("cli/target/earshot.jar").toString();
    try (Lab lab = new Lab()) {
      Host asker = lab.host("asker").plug("w0", "10.0.0.1/24");
      Study study = new Study(asker, options.integer("--runs", 10));
      study.time("./earshot who", "nobody", 0, launcher, "who");
      study.time("java -jar earshot.jar who", "nobody", 0, "java", "-jar", jar, "who");
      for (int i = 0; i < HOSTS; i++) {
        Host host = lab.host("h" + i).plug("w" + i, "10.0." + i + ".2/24");
        host.plug("w" + (i + 1), "10.0." + (i + 1) + ".1/24");
        Process nodes =
            host.java(List.of(), Study.class, "--serve", "", "--nodes", "" + each * HOSTS);
        nodes.inputReader(UTF_8).readLine();
      }
      int all = each * HOSTS;
      String network = all + " nodes, " + HOSTS + " hops";
      study.time("./earshot who", network, all, launcher, "who");
      study.time("java -jar earshot.jar who", network, all, "java", "-jar", jar, "who");
      study.time("./earshot lookup", network, all, launcher, "lookup", "key");
      asker.lose(LOSS_PERCENT);
      network += ", " + LOSS_PERCENT + "% of input lost";
      study.time("./earshot who", network, all, launcher, "who");
      study.time("./earshot lookup", network, all, launcher, "lookup", "key");
    }
  }

  /** Says when its nodes are ready, and runs them until its input closes. */
  private static void serve(int count) throws IOException {
    List<Earshot> nodes = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      Earshot node = Earshot.builder("earshot").start();
      node.setStatus("awake");
      node.publish(Offer.of("key", "awake"));
      nodes.add(node);
    }
    nodes.forEach(node -> node.whenReady().join());
    System.out.println("ready");
    System.in.readAllBytes();
    nodes.forEach(Earshot::close);
  }

  private void time(String name, String network, int expected, String... command)
      throws InterruptedException {
    Summary seconds = new Summary();
    int complete = 0;
    for (int i = 0; i < runs; i++) {
      long began = System.nanoTime();
      Process process = asker.launch(new ProcessBuilder(command).redirectError(Redirect.DISCARD));
      List<String> lines = process.inputReader(UTF_8).lines().toList();
      int code = process.waitFor();
      seconds.add((System.nanoTime() - began) / 1e9);
      if (code == 0
          && lines.size() == expected
          && lines.stream().allMatch(l -> l.endsWith("awake"))) {
        complete++;
      }
    }
    table.row("`" + name + "`", network, seconds.format("%.2f"), complete + " of " + runs);
  }
}
