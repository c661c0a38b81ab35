package dev.earshot.bench.services;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.bench.Summary;
import dev.earshot.bench.Table;
import dev.earshot.lab.Await;
import java.io.IOException;
import java.util.List;

/** One of two kitchens shuts down, and then another is killed, while the till takes orders. */
final class Restaurant {
  private static final String JIT = "-XX:TieredStopAtLevel=1";

  /** The orders that failed, each as the seconds from the kitchen's end to its placing. */
  private record Outcome(int orders, List<Double> failures) {}

  private Restaurant() {}

  static void measure(int runs) throws IOException, InterruptedException {
    Table table =
        new Table("Kitchens", "Failed at a shutdown", "Last failed order after a kill, s");
    measure(table, "Neighbours of the till", runs, "txy");
    measure(table, "Two hops away", runs, "tr", "rxy");
  }

  private static void measure(Table table, String title, int runs, String... links)
      throws IOException, InterruptedException {
    int orders = 0;
    int failed = 0;
    Summary last = new Summary();
    for (int run = 0; run < runs; run++) {
      try (Site site = new Site(links)) {
        if (site.hosts.containsKey("r")) {
          site.earshot("r", "node", "--network", "restaurant");
        }
        site.jar("t", JIT, "samples/restaurant/till/target/till.jar", List.of());
        startKitchen(site, "x");
        Outcome graceful = underLoad(site, startKitchen(site, "y")::destroy, 10);
        orders += graceful.orders();
        failed += graceful.failures().size();
        Outcome killed = underLoad(site, startKitchen(site, "y")::destroyForcibly, 15);
        last.add(killed.failures().stream().mapToDouble(seconds -> seconds).max().orElse(0));
      }
    }
    table.row(title, failed + " of " + orders, last.format("%.1f"));
  }

  /** Returns once the kitchen has served an order. */
  private static Process startKitchen(Site site, String host) {
    Process kitchen =
        site.jar(
            host, JIT, "samples/restaurant/kitchen/target/kitchen.jar", List.of("--cook=" + host));
    String order = "curl -s -m 20 -d dish=soup http://127.0.0.1:8080/orders || true";
    Await.until(
        "the kitchen " + host + " takes an order",
        () -> site.host("t").run(order).contains("\"cook\":\"" + host));
    return kitchen;
  }

  private static Outcome underLoad(Site site, Runnable end, int seconds)
      throws InterruptedException {
    Process load = site.host("t").java(List.of(), Orders.class, "" + seconds);
    Thread.sleep(4_000);
    long ended = System.currentTimeMillis();
    end.run();
    List<String> lines = load.inputReader(UTF_8).lines().toList();
    return new Outcome(
        lines.size(),
        lines.stream()
            .filter(line -> !line.endsWith(" ok"))
            .map(line -> (Long.parseLong(line.split(" ", 2)[0]) - ended) / 1e3)
            .toList());
  }
}
