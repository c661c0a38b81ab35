package dev.earshot.integration.faults;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.Messages;
import dev.earshot.NodeId;
import dev.earshot.Subscription;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Two minutes of use and ten faults, then calm, then a check of the design's promises. */
final class Scenario {
  private static final int FAULTS = 10;
  private static final int STORM_MILLIS = 120_000;
  private static final int CALM_SECONDS = 70;
  private static final int IDLE_SECONDS = 30;

  /** The idle 40 B/s, and room for the challenges that one-way links draw. */
  private static final int IDLE_BYTES = 50;

  /** A call with a serial number. Its addressee is null unless it is a direct message. */
  private record Call(App caller, int serial, NodeId to, CompletableFuture<?> future) {}

  private final Mesh mesh;
  private final Faults faults;
  private final List<Call> calls = new ArrayList<>();
  private int serial;

  private Scenario(long seed, Consumer<Earshot.Builder> configure) {
    mesh = new Mesh(seed, configure);
    faults = new Faults(mesh);
  }

  /** Runs the seed, and throws an error that names it if a promise breaks. */
  static void run(long seed, Consumer<Earshot.Builder> configure) {
    Scenario scenario = new Scenario(seed, configure);
    try {
      scenario.storm();
      scenario.checkViews();
      scenario.checkCalls();
      scenario.checkServices();
    } catch (AssertionError | RuntimeException e) {
      throw new AssertionError(
          "Seed %d broke a promise at %s: %s%nFaults:%n%s"
              .formatted(seed, scenario.mesh.sim.now(), e, String.join("\n", scenario.faults.log)),
          e);
    }
  }

  private void storm() {
    mesh.random
        .ints(FAULTS, 0, STORM_MILLIS)
        .forEach(at -> mesh.sim.scheduler().after(ofMillis(at), faults::strike));
    try (Subscription use = mesh.sim.scheduler().every(ofMillis(1_500), this::use)) {
      mesh.sim.run(ofMillis(STORM_MILLIS));
    }
    faults.calm();
    mesh.sim.run(ofSeconds(CALM_SECONDS));
  }

  private void use() {
    // A few nodes do most of the talking, so that messages queue behind each other.
    App app = mesh.apps[mesh.random.nextBoolean() ? mesh.any() : mesh.random.nextInt(3)];
    NodeId peer = NodeId.of(Mesh.id(Mesh.NODES - 1 - mesh.any() / mesh.random.nextInt(1, 8)));
    if (app == null) {
      return;
    }
    Messages messages = app.node.messages();
    byte[] payload = app.payload(++serial);
    switch (mesh.random.nextInt(9)) {
      case 0 -> app.setStatus(serial);
      case 1, 2 -> app.publish(serial);
      case 3 ->
          app.offers.keySet().stream().findFirst().ifPresent(v -> app.offers.remove(v).close());
      case 4 -> note(app, null, app.node.lookup(App.KEY));
      case 5 -> note(app, null, messages.broadcast(App.ALL, payload));
      case 6 -> note(app, peer, messages.send(peer, App.DIRECT, payload));
      case 7 -> note(app, peer, messages.send(peer, App.DIRECT, payload, ofSeconds(30)));
      default -> note(app, peer, messages.request(peer, App.ECHO, payload, ofSeconds(10)));
    }
  }

  private void note(App app, NodeId to, CompletableFuture<?> future) {
    calls.add(new Call(app, serial, to, future));
  }

  private void checkViews() {
    long before = mesh.sim.bytesSent();
    mesh.sim.run(ofSeconds(IDLE_SECONDS));
    assertThat((mesh.sim.bytesSent() - before) / IDLE_SECONDS)
        .as("traffic returns to idle")
        .isLessThanOrEqualTo((long) IDLE_BYTES * mesh.running().size());
    for (int place : mesh.running()) {
      App app = mesh.apps[place];
      Earshot node = app.node;
      List<Integer> component = mesh.componentOf(place);
      List<NodeId> others = ids(component.subList(1, component.size()));
      for (int peer = 0; peer < Mesh.NODES; peer++) {
        assertThat(node.isPresent(Mesh.id(peer)))
            .as("presence of n%d at %s", peer, node.id())
            .isEqualTo(component.contains(peer));
      }
      assertThat(node.peers()).as("peers of %s", node.id()).hasSameElementsAs(others);
      assertThat(app.arrived).as("events at %s", node.id()).hasSameElementsAs(others);
      for (int peer : component) {
        assertThat(node.statusOf(mesh.apps[peer].node.id()).orElse(null))
            .as("status of n%d at %s", peer, node.id())
            .isEqualTo(mesh.apps[peer].status);
      }
      assertThat(app.watched.stream().map(Match::value))
          .as("watch at %s", node.id())
          .containsExactlyInAnyOrderElementsOf(offersIn(component));
      assertThat(node.neighborsAt(mesh.sim.wallClock(Mesh.id(place))).nodes())
          .as("neighbours of %s", node.id())
          .hasSameElementsAs(ids(mesh.neighborsOf(place)));
    }
  }

  private void checkCalls() {
    for (Call call : calls) {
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

  private void checkServices() {
    int place = mesh.running().get(mesh.random.nextInt(mesh.running().size()));
    App app = mesh.apps[place];
    Messages messages = app.node.messages();
    List<Integer> component = mesh.componentOf(place);
    assertThat(mesh.sim.await(app.node.lookup(App.KEY), ofSeconds(20)).stream().map(Match::value))
        .as("lookup from %s", app.node.id())
        .containsExactlyInAnyOrderElementsOf(offersIn(component));
    int broadcast = ++serial;
    mesh.sim.await(messages.broadcast(App.ALL, app.payload(broadcast)), ofSeconds(10));
    for (int peer : component.subList(1, component.size())) {
      NodeId to = mesh.apps[peer].node.id();
      mesh.sim.await(messages.send(to, App.DIRECT, app.payload(++serial)), ofSeconds(20));
    }
    mesh.sim.run(ofSeconds(10));
    for (int peer : mesh.running()) {
      assertThat(mesh.apps[peer].received.contains(broadcast))
          .as("broadcast of %s at n%d", app.node.id(), peer)
          .isEqualTo(peer != place && component.contains(peer));
    }
  }

  private List<String> offersIn(List<Integer> places) {
    return places.stream().flatMap(place -> mesh.apps[place].offers.keySet().stream()).toList();
  }

  private static List<NodeId> ids(List<Integer> places) {
    return places.stream().map(place -> NodeId.of(Mesh.id(place))).toList();
  }
}
