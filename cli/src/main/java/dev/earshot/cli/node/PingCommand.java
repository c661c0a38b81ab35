package dev.earshot.cli.node;

import dev.earshot.EarshotException;
import dev.earshot.EarshotException.Reason;
import dev.earshot.Echo;
import dev.earshot.NodeId;
import dev.earshot.cli.common.Exit;
import dev.earshot.cli.common.Json;
import dev.earshot.cli.common.NetworkCommand;
import dev.earshot.cli.common.Session;
import dev.earshot.cli.common.Units;
import dev.earshot.spi.Text;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Joins for a moment, and pings one peer. */
@Command(
    name = "ping",
    description = {
      "Measure the hops and the round trip to a node, at any distance.",
      "If a ping gets no echo, the exit code is 3."
    },
    footer = {
      "  earshot ping alice --network festival",
      "  earshot ping alice --network festival --count 5 --json"
    })
public final class PingCommand extends NetworkCommand {
  private static final long PAUSE_MILLIS = 1_000;

  @Parameters(paramLabel = "PEER", description = "The id of the node to ping.")
  String peer = "";

  @Option(names = "--id", paramLabel = "ID", description = "The id under which to join.")
  @Nullable String id;

  @Option(names = "--count", paramLabel = "N", description = "Ping N times, a second apart.")
  int count = 1;

  @Override
  public Integer call() throws InterruptedException {
    NodeId target = NodeId.of(peer);
    if (count < 1) {
      throw new IllegalArgumentException("--count takes 1 or more, not " + count);
    }
    try (Session session = join(id, Map.of())) {
      session.settle(List::of);
      boolean allEchoed = ping(session, target);
      for (int sent = 1; sent < count && !out().checkError(); sent++) {
        Thread.sleep(PAUSE_MILLIS);
        allEchoed &= ping(session, target);
      }
      return allEchoed ? Exit.OK : Exit.NEGATIVE;
    }
  }

  private boolean ping(Session session, NodeId target) {
    try {
      Echo echo = session.node().ping(target).join();
      session.print(json ? toJson(target, echo) : toLine(target, echo));
      return true;
    } catch (CompletionException e) {
      if (!(e.getCause() instanceof EarshotException failure)
          || (failure.reason() != Reason.ABSENT && failure.reason() != Reason.NO_RECEIPT)) {
        throw e;
      }
      if (json) {
        session.print(toJson(target, null));
      }
      err().println(failure.getMessage());
      if (session.neighbors() == 0) {
        err()
            .println(
                "Nobody is in the network %s. If somebody should be, ask 'earshot doctor'."
                    .formatted(Text.quote(network)));
      }
      return false;
    }
  }

  private static String toLine(NodeId target, Echo echo) {
    return String.format(
        Locale.ROOT,
        "%s  %s  %.1f ms",
        Text.escape(target.value()),
        Units.count(echo.hops(), "hop"),
        echo.roundTrip().toNanos() / 1e6);
  }

  private Json toJson(NodeId target, @Nullable Echo echo) {
    return new Json()
        .put("network", network)
        .put("id", target)
        .put("hops", echo == null ? null : echo.hops())
        .put("roundTripSeconds", echo == null ? null : echo.roundTrip().toNanos() / 1e9);
  }
}
