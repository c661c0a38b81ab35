package dev.earshot.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.earshot.Diagnostics.LinkState;
import dev.earshot.Earshot;
import java.util.ArrayList;
import java.util.List;

/** What tests read from a single node. */
public final class Nodes {
  private Nodes() {}

  /** Returns the meter {@code earshot.NAME}. It throws if the node has no such meter. */
  public static long meter(Earshot node, String name) {
    Long value = node.diagnostics().counters().get("earshot." + name);
    return requireNonNull(value, () -> node.id() + " has no meter earshot." + name);
  }

  public static long dropped(Earshot node, String reason) {
    return meter(node, "dropped{reason=" + reason + "}");
  }

  /** Returns the ids of the neighbours with a two-way link. */
  public static List<String> linked(Earshot node) {
    return node.diagnostics().links().stream()
        .filter(LinkState::isTwoWay)
        .map(link -> link.peer().orElseThrow().value())
        .toList();
  }

  /** Returns a list that gathers what the node receives on the topic "t", as "sender: text". */
  public static List<String> inbox(Earshot node) {
    List<String> received = new ArrayList<>();
    node.messages()
        .onMessage("t", m -> received.add(m.sender() + ": " + new String(m.payload(), UTF_8)));
    return received;
  }

  public static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }
}
