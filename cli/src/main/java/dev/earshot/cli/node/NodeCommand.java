package dev.earshot.cli.node;

import dev.earshot.Earshot;
import dev.earshot.Offer;
import dev.earshot.PeerEvent;
import dev.earshot.cli.common.Exit;
import dev.earshot.cli.common.Json;
import dev.earshot.cli.common.KeyValue;
import dev.earshot.cli.common.NetworkCommand;
import dev.earshot.cli.common.Session;
import dev.earshot.spi.Text;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs a node until a signal ends it. It never reads standard input. */
@Command(
    name = "node",
    description = {
      "Run a node or relay, and print who arrives, leaves or changes status.",
      "Each line starts with ARRIVED, LEFT or STATUS and the peer's id. Ctrl-C says goodbye."
    },
    footer = {
      "  earshot node --network festival --id alice --status 'at the north gate'",
      "  earshot node --network festival --publish printer=ipp://10.0.0.7",
      "  earshot node --network festival --set udp.peers=hub.example --json"
    })
public final class NodeCommand extends NetworkCommand {
  @Option(
      names = "--id",
      paramLabel = "ID",
      description = "The node's id. Default: the host's name with a random suffix.")
  @Nullable String id;

  @Option(names = "--status", paramLabel = "TEXT", description = "The status that peers see.")
  @Nullable String status;

  @Option(
      names = "--publish",
      paramLabel = "KEY=VALUE",
      description = "An offer for lookups to find. Repeatable, also with one key.")
  List<KeyValue> published = new ArrayList<>();

  @Override
  protected boolean takesIdFromEnvironment() {
    return true;
  }

  @Override
  public Integer call() throws InterruptedException {
    List<Offer> offers = published.stream().map(p -> Offer.of(p.key(), p.value())).toList();
    try (Session session = join(id, Map.of())) {
      Earshot node = session.node();
      if (status != null) {
        node.setStatus(status);
      }
      offers.forEach(node::publish);
      err()
          .println(
              "%s runs in the network %s. Ctrl-C ends it."
                  .formatted(Text.quote(node.id().value()), Text.quote(network)));
      try {
        node.subscribe(event -> session.print(json ? toJson(event) : event));
      } catch (IllegalStateException noNames) {
        err().println("It relays, but has no events to print. " + noNames.getMessage());
      }
      session.awaitOutputClosed();
    }
    return Exit.OK;
  }

  private static Json toJson(PeerEvent event) {
    return new Json()
        .put("event", event.kind())
        .put("id", event.peer())
        .put("status", event.status())
        .put("time", Instant.now().truncatedTo(ChronoUnit.MILLIS));
  }
}
