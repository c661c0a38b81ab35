package dev.earshot.core;

import dev.earshot.NodeId;
import dev.earshot.PeerEvent;
import dev.earshot.Subscription;
import dev.earshot.spi.Limits;
import dev.earshot.spi.PresenceProtocol;
import dev.earshot.spi.StatusProtocol;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The app's calls about named peers: who is here, their status, and events of both. */
final class PeerCalls {
  private static final int MAILBOX_EVENTS = 32_768;

  private final Engine engine;
  private final Calls calls;
  private final List<Runnable> watchers = new ArrayList<>();

  PeerCalls(Engine engine, Calls calls) {
    this.engine = engine;
    this.calls = calls;
    engine.onViewChanged(Kind.PRESENCE, () -> watchers.forEach(Runnable::run));
    engine.onViewChanged(Kind.STATUS, () -> watchers.forEach(Runnable::run));
  }

  Subscription subscribe(Consumer<PeerEvent> listener) {
    return follow(engine.require(StatusProtocol.class).entries()::keySet, listener);
  }

  Subscription subscribe(NodeId peer, Consumer<PeerEvent> listener) {
    engine.require(PresenceProtocol.class);
    return follow(() -> List.of(peer), listener);
  }

  Set<NodeId> peers() {
    Set<NodeId> peers = new TreeSet<>(engine.require(StatusProtocol.class).entries().keySet());
    peers.removeIf(peer -> !engine.presence.isPresent(peer));
    return peers;
  }

  void setStatus(String status) {
    StatusProtocol protocol = engine.require(StatusProtocol.class);
    String checked = Limits.text("status", status, Limits.KEY_BYTES);
    calls.run(() -> protocol.setStatus(checked));
  }

  Optional<String> statusOf(NodeId peer) {
    return Optional.ofNullable(engine.require(StatusProtocol.class).entries().get(peer))
        .map(StatusProtocol.Entry::status);
  }

  private Subscription follow(Supplier<Collection<NodeId>> names, Consumer<PeerEvent> listener) {
    Mailbox mailbox = calls.mailbox(MAILBOX_EVENTS);
    Set<NodeId> here = new TreeSet<>();
    Runnable watcher =
        () -> {
          for (NodeId peer : names.get()) {
            boolean present = engine.presence.isPresent(peer);
            PeerEvent event =
                PeerEvent.of(present ? PeerEvent.Kind.ARRIVED : PeerEvent.Kind.LEFT, peer, null);
            if (present != here.contains(peer)
                && mailbox.offer(() -> listener.accept(event))
                && !here.remove(peer)) {
              here.add(peer);
            }
          }
        };
    return calls.subscribe(
        mailbox,
        () -> {
          watchers.add(watcher);
          watcher.run();
          return () -> watchers.remove(watcher);
        });
  }
}
