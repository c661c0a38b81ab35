package dev.earshot.cli.services;

import dev.earshot.NodeId;
import dev.earshot.cli.common.Exit;
import dev.earshot.cli.common.Json;
import dev.earshot.cli.common.KeyValue;
import dev.earshot.cli.common.NetworkCommand;
import dev.earshot.cli.common.Session;
import dev.earshot.services.Service;
import dev.earshot.services.Services;
import dev.earshot.spi.Text;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Advertises a port of this host over the mesh, until a signal ends it. */
@Command(
    name = "expose",
    description = {
      "Advertise a TCP port of this host, and carry connections to it over the mesh.",
      "Every node of the network can then connect, even if the server listens on loopback alone."
          + " Limit that with --allow, or keep strangers out with a network key."
    },
    footer = {
      "  earshot expose files 8000 --network festival",
      "  earshot expose kitchen 8080 --with version=2.1",
      "  earshot expose ssh 22 --allow alice --set trust.file=trusted.txt"
    })
public final class ExposeCommand extends NetworkCommand {
  @Parameters(index = "0", paramLabel = "NAME", description = "The service's name.")
  String name = "";

  @Parameters(
      index = "1",
      paramLabel = "PORT",
      description = "The port on which its server listens.")
  int port;

  @Option(
      names = "--address",
      paramLabel = "IP",
      description =
          "The address at which it listens. Default: the first that answers, loopback first.")
  @Nullable InetAddress address;

  @Option(names = "--with", paramLabel = "KEY=VALUE", description = "An attribute. Repeatable.")
  List<KeyValue> attributes = new ArrayList<>();

  @Option(
      names = "--allow",
      paramLabel = "ID",
      description = "Carry only the connections of this verified id. Repeatable.")
  List<String> allowed = new ArrayList<>();

  @Option(names = "--verified", description = "Carry only the connections of verified ids.")
  boolean verified;

  @Option(names = "--id", paramLabel = "ID", description = "The id under which to join.")
  @Nullable String id;

  @Override
  public Integer call() throws InterruptedException {
    List<NodeId> callers = allowed.stream().map(NodeId::of).toList();
    Service service = service(callers);
    try (Session session = join(id, Map.of())) {
      for (NodeId caller : callers) {
        if (!session.node().isVerified(caller)) {
          throw new IllegalArgumentException(
              "No key is trusted for %s, so it could never connect. Give one with --set trust.file=FILE"
                  .formatted(Text.quote(caller.value())));
        }
      }
      Services.on(session.node()).advertise(service);
      if (json) {
        session.print(
            new Json().put("name", name).put("node", session.node().id()).put("port", port));
      }
      err()
          .println(
              "Port %d is %s in the network %s, for %s. Ctrl-C ends it."
                  .formatted(
                      port,
                      Text.quote(name),
                      Text.quote(network),
                      !callers.isEmpty()
                          ? "the allowed ids"
                          : verified ? "verified ids" : "every node"));
      session.awaitOutputClosed();
    }
    return Exit.OK;
  }

  private Service service(List<NodeId> callers) {
    Service service = Service.of(name, port);
    service = address == null ? service : service.boundTo(address);
    for (KeyValue attribute : attributes) {
      service = service.with(attribute.key(), attribute.value());
    }
    if (!callers.isEmpty()) {
      return service.overMeshForVerified(callers);
    }
    return verified ? service.overMeshForVerified() : service.overMesh();
  }
}
