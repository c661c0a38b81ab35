package dev.earshot.cli.services;

import dev.earshot.cli.common.Exit;
import dev.earshot.cli.common.Json;
import dev.earshot.cli.common.NetworkCommand;
import dev.earshot.cli.common.Session;
import dev.earshot.dnssd.DnsSdBridge;
import dev.earshot.spi.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs a bridge to DNS-SD, until a signal ends it. */
@Command(
    name = "bridge",
    description = {
      "Bring DNS-SD devices into the mesh, and show its services to Avahi and Bonjour.",
      "An imported service's name is its type. Every host on the bridge's links can connect to"
          + " what is exported."
    },
    footer = {
      "  earshot bridge --import _ipp._tcp --carry",
      "  earshot bridge --export kitchen=_http._tcp --interface eth0"
    })
public final class BridgeCommand extends NetworkCommand {
  @Option(
      names = "--import",
      paramLabel = "TYPE",
      description = "Import the devices of a type, such as _ipp._tcp. Repeatable.")
  List<String> imports = new ArrayList<>();

  @Option(
      names = "--export",
      paramLabel = "NAME=TYPE",
      description = "Announce the instances of a service under a type. Repeatable.")
  List<String> exports = new ArrayList<>();

  @Option(
      names = "--carry",
      description = "Let every node connect to imported devices through this one.")
  boolean carry;

  @Option(
      names = "--interface",
      paramLabel = "NAME",
      description = "Speak DNS-SD only on this interface. Repeatable. Default: all with multicast.")
  List<String> interfaces = new ArrayList<>();

  @Option(names = "--id", paramLabel = "ID", description = "The id under which to join.")
  @Nullable String id;

  @Override
  public Integer call() throws InterruptedException {
    if (imports.isEmpty() && exports.isEmpty()) {
      throw new IllegalArgumentException("Give --import TYPE, --export NAME=TYPE or both");
    }
    if (carry && imports.isEmpty()) {
      throw new IllegalArgumentException("--carry is for imported devices, so it needs --import");
    }
    try (Session session = join(id, Map.of())) {
      DnsSdBridge.Builder bridge = DnsSdBridge.builder(session.node());
      imports.forEach(bridge::importType);
      exports.forEach(export -> export(bridge, export));
      interfaces.forEach(bridge::onInterface);
      session.closeFirst((carry ? bridge.carryToDevices() : bridge).start());
      if (json) {
        session.print(new Json().put("network", network).put("node", session.node().id()));
      }
      err()
          .println(
              "%s bridges DNS-SD and the network %s. Ctrl-C ends it."
                  .formatted(Text.quote(session.node().id().value()), Text.quote(network)));
      session.awaitOutputClosed();
    }
    return Exit.OK;
  }

  /** A service's name may hold an equals sign, and a type may not. */
  private static void export(DnsSdBridge.Builder bridge, String argument) {
    int equals = argument.lastIndexOf('=');
    if (equals < 1) {
      throw new IllegalArgumentException(
          "--export takes a service's name and a type, as in kitchen=_http._tcp");
    }
    bridge.export(argument.substring(0, equals), argument.substring(equals + 1));
  }
}
