package dev.earshot.cli.services;

import dev.earshot.cli.common.Exit;
import dev.earshot.cli.common.Json;
import dev.earshot.cli.common.KeyValue;
import dev.earshot.cli.common.NetworkCommand;
import dev.earshot.cli.common.Session;
import dev.earshot.services.ServiceInstance;
import dev.earshot.services.ServiceView;
import dev.earshot.services.Services;
import dev.earshot.spi.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Keeps a local port that leads to a service, until a signal ends it. */
@Command(
    name = "forward",
    description = {
      "Listen on 127.0.0.1:PORT, and carry each connection to the nearest healthy instance.",
      "It prints a line whenever the instances change. Every program on this host can connect."
    },
    footer = {
      "  earshot forward files 9000 --network festival",
      "  earshot forward kitchen 0 --where version=2.1 --json"
    })
public final class ForwardCommand extends NetworkCommand {
  @Parameters(index = "0", paramLabel = "NAME", description = "The service's name.")
  String name = "";

  @Parameters(
      index = "1",
      paramLabel = "PORT",
      description = "The local port, or 0 for a free one.")
  int port;

  @Option(
      names = "--where",
      paramLabel = "KEY=VALUE",
      description = "Take only instances with this attribute. Repeatable.")
  List<KeyValue> attributes = new ArrayList<>();

  @Option(names = "--id", paramLabel = "ID", description = "The id under which to join.")
  @Nullable String id;

  @Override
  public Integer call() throws InterruptedException, IOException {
    try (Session session = join(id, Map.of())) {
      ServiceView view = Services.on(session.node()).find(name);
      for (KeyValue attribute : attributes) {
        view = view.where(attribute.key(), attribute.value());
      }
      String address = "127.0.0.1:" + view.forward(port).address().getPort();
      err()
          .println(
              "%s leads to %s in the network %s. Ctrl-C ends it."
                  .formatted(address, Text.quote(name), Text.quote(network)));
      view.onChange(all -> session.print(describe(address, all)));
      session.awaitOutputClosed();
    }
    return Exit.OK;
  }

  private Object describe(String address, List<ServiceInstance> all) {
    List<String> nodes = all.stream().map(instance -> instance.node().value()).toList();
    if (json) {
      return new Json().put("name", name).put("address", address).put("nodes", nodes);
    }
    return all.isEmpty()
        ? "No healthy instance of %s. Connections are reset until there is one."
            .formatted(Text.quote(name))
        : "Instances on " + String.join(", ", nodes.stream().map(Text::quote).toList()) + ".";
  }
}
