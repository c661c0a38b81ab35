package dev.earshot.cli.gateway;

import dev.earshot.Earshot;
import dev.earshot.Echo;
import dev.earshot.NodeId;
import dev.earshot.PeerEvent;
import dev.earshot.Presence;
import dev.earshot.cli.common.Json;
import java.net.InetAddress;
import java.util.TreeSet;
import java.util.function.Consumer;

/** The methods for this node, for presence and for status. */
final class PresenceMethods {
  private PresenceMethods() {}

  static void addTo(Methods methods, Earshot node, Program program) {
    methods.addAsync("whenReady", "", params -> node.whenReady().thenApply(ready -> self(node)));
    methods.add("peers", "", params -> new Json().put("peers", new TreeSet<>(node.peers())));
    methods.add("presenceOf", "peer", params -> presence(node, params.peer("peer")));
    methods.addAsync("whenPresent", "peer", params -> node.whenPresent(params.peer("peer")));
    methods.addAsync(
        "ping", "peer", params -> node.ping(params.peer("peer")).thenApply(PresenceMethods::echo));
    methods.addAction("setStatus", "status", params -> node.setStatus(params.text("status")));
    methods.add(
        "statusOf", "peer", params -> new Json().put("status", node.statusOf(params.peer("peer"))));
    methods.add(
        "subscribe",
        "peer?",
        params ->
            program.handles.open(
                handle -> {
                  Consumer<PeerEvent> tell = event -> program.tell("peer", handle, toJson(event));
                  return params.has("peer")
                      ? node.subscribe(params.peer("peer"), tell)
                      : node.subscribe(tell);
                }));
  }

  private static Json self(Earshot node) {
    return new Json().put("id", node.id());
  }

  private static Json presence(Earshot node, NodeId peer) {
    Presence presence = node.presenceOf(peer);
    return new Json()
        .put("present", presence.isPresent())
        .put("hops", presence.hops())
        .put("verified", node.isVerified(peer))
        .put("address", node.addressOf(peer).map(InetAddress::getHostAddress));
  }

  private static Json echo(Echo echo) {
    return new Json()
        .put("hops", echo.hops())
        .put("roundTripSeconds", echo.roundTrip().toNanos() / 1e9);
  }

  private static Json toJson(PeerEvent event) {
    return new Json()
        .put("event", event.kind())
        .put("peer", event.peer())
        .put("status", event.status());
  }
}
