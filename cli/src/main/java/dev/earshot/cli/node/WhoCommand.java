package dev.earshot.cli.node;

import dev.earshot.Diagnostics.LinkState;
import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.cli.common.Columns;
import dev.earshot.cli.common.Exit;
import dev.earshot.cli.common.Json;
import dev.earshot.cli.common.NetworkCommand;
import dev.earshot.cli.common.Session;
import dev.earshot.cli.common.Units;
import dev.earshot.spi.Text;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Joins for a moment, and lists the others. */
@Command(
    name = "who",
    description = {
      "List who is there, at any distance.",
      "Each line has an id, how it is reached, and its status."
    },
    footer = {
      "  earshot who --network festival",
      "  earshot who --network festival --set key.file=net.key --json"
    })
public final class WhoCommand extends NetworkCommand {
  @Option(names = "--id", paramLabel = "ID", description = "The id under which to join.")
  @Nullable String id;

  @Option(
      names = "--wait",
      paramLabel = "TIME",
      description = "Listen so much longer, as in 5s: for slow or very lossy links.")
  Duration wait = Duration.ZERO;

  private record Peer(
      NodeId id, Optional<String> status, OptionalInt hops, Optional<String> address) {
    static Peer of(Earshot node, NodeId id, boolean hasStatus) {
      Optional<String> address = node.addressOf(id).map(InetAddress::getHostAddress);
      OptionalInt hops = address.isPresent() ? OptionalInt.of(1) : node.presenceOf(id).hops();
      return new Peer(id, hasStatus ? node.statusOf(id) : Optional.empty(), hops, address);
    }

    Json toJson() {
      return new Json()
          .put("id", id)
          .put("status", status)
          .put("hops", hops)
          .put("address", address);
    }

    List<String> toRow() {
      String way =
          address.orElse(hops.isPresent() ? Units.count(hops.getAsInt(), "hop") : "relayed");
      return List.of(id.value(), way, status.orElse(""));
    }
  }

  @Override
  public Integer call() throws InterruptedException {
    try (Session session = join(id, Map.of())) {
      Earshot node = session.node();
      session.settle(() -> names(node));
      Thread.sleep(wait.toMillis());
      boolean hasStatus = !"none".equals(node.diagnostics().settings().get("status"));
      List<Peer> peers = names(node).stream().map(name -> Peer.of(node, name, hasStatus)).toList();
      if (json) {
        List<Json> list = peers.stream().map(Peer::toJson).toList();
        out().println(new Json().put("network", network).put("peers", list));
      } else {
        Columns.print(out(), "", peers.stream().map(Peer::toRow).toList());
      }
      if (!hasStatus) {
        err()
            .println(
                "Without a status provider, only direct neighbours and friends can be listed.");
      } else if (peers.isEmpty()) {
        err()
            .println(
                "Nobody is in the network %s. If somebody should be, ask 'earshot doctor'."
                    .formatted(Text.quote(network)));
      }
    }
    return Exit.OK;
  }

  /** A neighbour that spreads no name, as with {@code status=none}, still gives it on its link. */
  private static Set<NodeId> names(Earshot node) {
    Set<NodeId> names = new TreeSet<>();
    try {
      names.addAll(node.peers());
    } catch (IllegalStateException expected) {
      // This node has status=none too.
    }
    for (LinkState link : node.diagnostics().links()) {
      link.peer().filter(name -> link.isTwoWay()).ifPresent(names::add);
    }
    return names;
  }
}
