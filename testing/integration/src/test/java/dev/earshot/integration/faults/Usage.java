package dev.earshot.integration.faults;

import static java.time.Duration.ofSeconds;

import dev.earshot.Messages;
import dev.earshot.NodeId;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Draws the apps' calls, one at a time or in bursts, and keeps their futures. */
final class Usage {
  private static final int BURST_CALLS = 100;

  /** A call with a serial number. Its addressee is null unless it is a direct message. */
  record Call(App caller, int serial, NodeId to, CompletableFuture<?> future) {}

  private enum Kind {
    STATUS,
    PUBLISH,
    WITHDRAW,
    LOOKUP,
    BROADCAST,
    SEND,
    PATIENT_SEND,
    REQUEST
  }

  /** Offers come more often than they go. */
  private static final List<Kind> MIX =
      List.of(
          Kind.STATUS,
          Kind.PUBLISH,
          Kind.PUBLISH,
          Kind.WITHDRAW,
          Kind.LOOKUP,
          Kind.BROADCAST,
          Kind.SEND,
          Kind.PATIENT_SEND,
          Kind.REQUEST);

  final List<Call> calls = new ArrayList<>();
  final Answers answers;

  private final Mesh mesh;
  private int serial;

  Usage(Mesh mesh) {
    this.mesh = mesh;
    answers = new Answers(mesh);
  }

  int nextSerial() {
    return ++serial;
  }

  void callOnce() {
    // A few nodes do most of the talking, so that messages queue behind each other.
    App app = mesh.apps[mesh.random.nextBoolean() ? mesh.any() : mesh.random.nextInt(3)];
    NodeId peer = drawPeer();
    if (app != null) {
      call(app, drawKind(), peer);
    }
  }

  /** Has every app make one kind of call at once, or one app make it in a loop. Says which. */
  String burst() {
    Kind kind = drawKind();
    List<Integer> running = mesh.running();
    if (running.isEmpty() || mesh.random.nextBoolean()) {
      running.forEach(place -> call(mesh.apps[place], kind, drawPeer()));
      return kind + " by all";
    }
    App app = mesh.apps[running.get(mesh.random.nextInt(running.size()))];
    NodeId peer = drawPeer();
    for (int i = 0; i < BURST_CALLS; i++) {
      call(app, kind, peer);
    }
    return BURST_CALLS + " times " + kind + " by " + app.node.id();
  }

  private Kind drawKind() {
    return MIX.get(mesh.random.nextInt(MIX.size()));
  }

  private NodeId drawPeer() {
    return NodeId.of(Mesh.id(mesh.size - 1 - mesh.any() / mesh.random.nextInt(1, 8)));
  }

  private void call(App app, Kind kind, NodeId peer) {
    Messages messages = app.node.messages();
    byte[] payload = app.payload(nextSerial());
    switch (kind) {
      case STATUS -> app.setStatus(serial);
      case PUBLISH -> app.publish(serial);
      case WITHDRAW ->
          app.offers.keySet().stream().findFirst().ifPresent(v -> app.offers.remove(v).close());
      case LOOKUP ->
          note(app, null, serial % 4 == 0 ? app.node.lookup(App.KEY) : answers.search(app));
      case BROADCAST -> note(app, null, messages.broadcast(App.ALL, payload));
      case SEND -> note(app, peer, messages.send(peer, App.DIRECT, payload));
      case PATIENT_SEND -> note(app, peer, messages.send(peer, App.DIRECT, payload, ofSeconds(30)));
      case REQUEST -> note(app, peer, messages.request(peer, App.ECHO, payload, ofSeconds(10)));
    }
  }

  private void note(App app, NodeId to, CompletableFuture<?> future) {
    calls.add(new Call(app, serial, to, future));
  }
}
