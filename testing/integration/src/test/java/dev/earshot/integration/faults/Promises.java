package dev.earshot.integration.faults;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.Messages;
import dev.earshot.NodeId;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** What must hold once calm has returned, as far as each provider's guide promises it. */
final class Promises {
  private final Mesh mesh;
  private final Usage usage;

  Promises(Mesh mesh, Usage usage) {
    this.mesh = mesh;
    this.usage = usage;
  }

  void checkViews() {
    for (int place : mesh.running()) {
      App app = mesh.apps[place];
      List<Integer> component = mesh.componentOf(place);
      for (int peer = 0; peer < mesh.size; peer++) {
        assertThat(app.node.isPresent(Mesh.id(peer)))
            .as("presence of n%d at %s", peer, app.node.id())
            .isEqualTo(component.contains(peer));
      }
      checkNames(app, component);
      assertThat(app.watched.stream().map(Match::value))
          .as("watch at %s", app.node.id())
          .containsExactlyInAnyOrderElementsOf(offersIn(component));
      checkNeighbors(place, component);
    }
  }

  private void checkNames(App app, List<Integer> component) {
    Earshot node = app.node;
    List<NodeId> others = ids(component.subList(1, component.size()));
    if (mesh.conditions.has("status", "speed")) {
      // It may miss a name or a status, and nothing repairs that.
      assertThat(node.peers()).as("peers of %s", node.id()).isSubsetOf(others);
      assertThat(app.arrived).as("events at %s", node.id()).isEqualTo(node.peers());
      return;
    }
    assertThat(node.peers()).as("peers of %s", node.id()).hasSameElementsAs(others);
    assertThat(app.arrived).as("events at %s", node.id()).hasSameElementsAs(others);
    for (int peer : component) {
      assertThat(node.statusOf(mesh.apps[peer].node.id()).orElse(null))
          .as("status of n%d at %s", peer, node.id())
          .isEqualTo(mesh.apps[peer].status);
    }
  }

  /** A plan outlasts a partition, and {@code vmn} is complete only where links follow distance. */
  private void checkNeighbors(int place, List<Integer> component) {
    Earshot node = mesh.apps[place].node;
    Set<NodeId> found = node.neighborsAt(mesh.sim.wallClock(Mesh.id(place))).nodes();
    var neighbors = assertThat(found).as("neighbours of %s", node.id());
    if (!mesh.predictsNeighbors()) {
      neighbors.hasSameElementsAs(ids(mesh.neighborsOf(place)));
      return;
    }
    List<Integer> near =
        IntStream.range(0, mesh.size).filter(b -> Mesh.standTogether(place, b)).boxed().toList();
    neighbors.isSubsetOf(ids(near));
    if (mesh.conditions.has("neighbors", "trajectory")) {
      assertThat(ids(near.stream().filter(component::contains).toList()))
          .as("peers that stand with %s, among its neighbours", node.id())
          .isSubsetOf(found);
    }
  }

  void checkCalls() {
    usage.answers.assertNoneWasShort();
    assertThat(mesh.runs.stream().flatMap(app -> app.wronglyDropped.stream()))
        .as("offers that a watch dropped, though a present origin had them")
        .isEmpty();
    for (Usage.Call call : usage.calls) {
      assertThat(call.future().isDone() || call.caller().ended)
          .as("call %d of %s ends", call.serial(), call.caller().node.id())
          .isTrue();
      if (call.to() != null
          && call.future().isDone()
          && !call.future().isCompletedExceptionally()) {
        assertThat(mesh.runs)
            .filteredOn(app -> app.node.id().equals(call.to()))
            .as("message %d has a receipt, so it arrived", call.serial())
            .anyMatch(app -> app.received.contains(call.serial()));
      }
    }
  }

  void checkServices() {
    int place = mesh.running().get(mesh.random.nextInt(mesh.running().size()));
    App app = mesh.apps[place];
    Messages messages = app.node.messages();
    List<Integer> component = mesh.componentOf(place);
    assertThat(mesh.sim.await(app.node.lookup(App.KEY), seconds(20)).stream().map(Match::value))
        .as("lookup from %s", app.node.id())
        .containsExactlyInAnyOrderElementsOf(offersIn(component));
    int broadcast = usage.nextSerial();
    mesh.sim.await(messages.broadcast(App.ALL, app.payload(broadcast)), seconds(10));
    for (int peer : component.subList(1, component.size())) {
      NodeId to = mesh.apps[peer].node.id();
      mesh.sim.await(messages.send(to, App.DIRECT, app.payload(usage.nextSerial())), seconds(20));
    }
    mesh.sim.run(seconds(10));
    for (int peer : mesh.running()) {
      assertThat(mesh.apps[peer].received.contains(broadcast))
          .as("broadcast of %s at n%d", app.node.id(), peer)
          .isEqualTo(peer != place && component.contains(peer));
    }
  }

  private Duration seconds(int seconds) {
    return mesh.conditions.channel().stretch(ofSeconds(seconds));
  }

  private List<String> offersIn(List<Integer> places) {
    return places.stream().flatMap(place -> mesh.apps[place].offers.keySet().stream()).toList();
  }

  private static List<NodeId> ids(List<Integer> places) {
    return places.stream().map(place -> NodeId.of(Mesh.id(place))).toList();
  }
}
