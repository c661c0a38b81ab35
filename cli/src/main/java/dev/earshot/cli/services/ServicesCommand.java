package dev.earshot.cli.services;

import static java.util.stream.Collectors.joining;

import dev.earshot.cli.common.Columns;
import dev.earshot.cli.common.Exit;
import dev.earshot.cli.common.Json;
import dev.earshot.cli.common.JsonForms;
import dev.earshot.cli.common.NetworkCommand;
import dev.earshot.cli.common.Session;
import dev.earshot.cli.common.Units;
import dev.earshot.services.Service;
import dev.earshot.services.ServiceInstance;
import dev.earshot.services.ServiceView;
import dev.earshot.services.Services;
import dev.earshot.spi.Text;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Joins for a moment, and lists the instances of services. */
@Command(
    name = "services",
    description = {
      "List the instances of a service, or of all, at any distance.",
      "Each line has the name, the node, its distance, the address, the health and the attributes."
          + " The address is 'mesh' where only 'earshot forward' leads there. With no instance, the"
          + " exit code is 3."
    },
    footer = {
      "  earshot services --network diner",
      "  earshot services kitchen --network diner --json"
    })
public final class ServicesCommand extends NetworkCommand {
  @Parameters(paramLabel = "NAME", arity = "0..1", description = "The service. Default: all.")
  @Nullable String name;

  @Option(names = "--id", paramLabel = "ID", description = "The id under which to join.")
  @Nullable String id;

  /** A local port would be of no use, since it ends with this command. */
  private record Row(ServiceInstance instance, Optional<String> direct) {
    Json toJson() {
      return JsonForms.of(instance).put("address", direct);
    }

    List<String> toCells() {
      OptionalInt hops = instance.hops();
      Service service = instance.service();
      String announced =
          service
              .host()
              .map(host -> format(new InetSocketAddress(host, service.port())))
              .orElse(Integer.toString(service.port()));
      return List.of(
          instance.name() + service.instanceName().map(name -> " " + Text.quote(name)).orElse(""),
          instance.node().value(),
          hops.isEmpty() ? "relayed" : Units.count(hops.getAsInt(), "hop"),
          direct.orElse((service.isOverMesh() ? "mesh:" : "unreachable:") + announced),
          instance.isHealthy() ? "healthy" : "unhealthy",
          instance.attributes().entrySet().stream().map(Object::toString).collect(joining(" ")));
    }
  }

  @Override
  public Integer call() throws InterruptedException {
    try (Session session = join(id, Map.of())) {
      Services services = Services.on(session.node());
      session.settle(List::of);
      ServiceView view = name == null ? services.findAll() : services.find(name);
      view.whenReady().join();
      List<CompletableFuture<Row>> resolving =
          view.includingUnhealthy().all().stream().map(ServicesCommand::rowOf).toList();
      List<Row> rows = resolving.stream().map(CompletableFuture::join).toList();
      if (json) {
        List<Json> instances = rows.stream().map(Row::toJson).toList();
        out().println(new Json().put("network", network).put("instances", instances));
      } else {
        Columns.print(out(), "", rows.stream().map(Row::toCells).toList());
      }
      if (rows.isEmpty()) {
        err().println(none(session.neighbors()));
      }
      return rows.isEmpty() ? Exit.NEGATIVE : Exit.OK;
    }
  }

  private String none(long neighbors) {
    if (neighbors == 0) {
      return "No instance: nobody is in the network %s. If somebody should be, ask 'earshot doctor'."
          .formatted(Text.quote(network));
    }
    return name == null ? "No service is advertised." : "No instance of " + Text.quote(name) + ".";
  }

  private static CompletableFuture<Row> rowOf(ServiceInstance instance) {
    return instance
        .directAddress()
        .thenApply(address -> new Row(instance, address.map(ServicesCommand::format)));
  }

  private static String format(InetSocketAddress address) {
    String host = address.getAddress().getHostAddress();
    return (address.getAddress() instanceof Inet6Address ? "[" + host + "]" : host)
        + ":"
        + address.getPort();
  }
}
