package dev.earshot.bench.services;

import dev.earshot.bench.Options;
import java.io.IOException;
import java.util.List;

/**
 * Calls services across a mesh, with default settings. All parts but the simulated one need Linux,
 * root, curl and python3, and the bridge's also Avahi and python3-zeroconf.
 *
 * <pre>
 * bench/run services [--part bulk,crowd,beside,restaurant,simulated,bridge,bridges,gateway]
 *      [--runs 3]
 * </pre>
 */
public final class Study {
  private Study() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    Options options = new Options(args, "--part", "--runs");
    int runs = options.integer("--runs", 3);
    for (String part :
        options.someOf(
            "--part",
            List.of(
                "bulk",
                "crowd",
                "beside",
                "restaurant",
                "simulated",
                "bridge",
                "bridges",
                "gateway"))) {
      switch (part) {
        case "bulk" -> Transfers.bulk(runs);
        case "crowd" -> Transfers.crowd(runs);
        case "beside" -> Transfers.beside(runs);
        case "restaurant" -> Restaurant.measure(runs);
        case "bridge" -> Bridges.single(runs);
        case "bridges" -> Bridges.pair(runs);
        case "gateway" -> GatewayDelay.measure(runs);
        default -> SharedChannel.measure(runs);
      }
    }
  }
}
