package dev.earshot.dnssd;

import static java.util.stream.Collectors.toUnmodifiableSet;

import dev.earshot.Earshot;
import dev.earshot.dnssd.mdns.Browser;
import dev.earshot.dnssd.mdns.LinkHandler;
import dev.earshot.dnssd.mdns.Sender;
import dev.earshot.services.Services;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.xbill.DNS.Name;

/** All of a bridge but its thread and its sockets. */
final class Bridging {
  /** What a bridge is to do. */
  record Plan(Set<ServiceType> imports, Set<ExportList.Rule> exports, boolean carries) {}

  private final Plan plan;
  private final RandomGenerator random;
  private final Consumer<String> warn;
  private final Importer importer;
  private final ExportList exports;

  Bridging(Earshot node, Plan plan, RandomGenerator random, Consumer<String> warn) {
    this.plan = plan;
    this.random = random;
    this.warn = warn;
    importer = new Importer(Services.on(node), plan.carries(), warn);
    exports = new ExportList(node, warn);
  }

  /** Begins to follow the mesh. After each change it runs the task, which must not wait. */
  void start(Runnable onChange) {
    exports.start(plan.exports(), onChange);
  }

  LinkHandler runOn(Sender link) {
    List<LinkHandler> parts = new ArrayList<>();
    if (!plan.exports().isEmpty()) {
      parts.add(new LinkExporter(exports, link, random, warn));
    }
    if (!plan.imports().isEmpty()) {
      Set<Name> types = plan.imports().stream().map(ServiceType::name).collect(toUnmodifiableSet());
      // What any bridge has exported is never imported, so no loop can form.
      parts.add(
          new Browser(
              types,
              host -> BridgeHost.parse(host).isPresent(),
              link,
              random,
              importer.listenerFor(link)));
    }
    return new BridgedLink(parts);
  }

  void close() {
    exports.close();
  }
}
