package dev.earshot.core.calls;

import dev.earshot.NodeId;
import dev.earshot.Presence;
import dev.earshot.core.config.Kind;
import dev.earshot.core.service.PresenceView;
import dev.earshot.core.service.Services;
import dev.earshot.spi.Reply;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The app's questions about presence. */
public final class PresenceCalls {
  private final Services services;
  private final Calls calls;
  private final PresenceView view;
  private final boolean running;
  private final Map<Reply<Void>, NodeId> awaited = new LinkedHashMap<>();

  public PresenceCalls(Calls calls, Services services) {
    this.services = services;
    this.calls = calls;
    this.view = services.presence();
    this.running = services.runs(Kind.PRESENCE);
    services.onViewChanged(
        Kind.PRESENCE, () -> awaited.entrySet().removeIf(e -> settle(e.getKey(), e.getValue())));
  }

  public boolean isPresent(NodeId peer) {
    requireRunning();
    return view.isPresent(peer);
  }

  public Presence presenceOf(NodeId peer) {
    requireRunning();
    return view.presenceOf(peer);
  }

  public CompletableFuture<Void> whenPresent(NodeId peer) {
    if (isPresent(peer) && !calls.isClosed()) {
      return calls.completed(null);
    }
    return calls.call(
        reply -> {
          if (!settle(reply, peer)) {
            awaited.put(reply, peer);
            reply.onCancel(() -> awaited.remove(reply));
          }
        });
  }

  private boolean settle(Reply<Void> reply, NodeId peer) {
    if (view.isPresent(peer)) {
      reply.complete(null);
    }
    return reply.isDone();
  }

  private void requireRunning() {
    if (!running) {
      throw services.missing(Kind.PRESENCE);
    }
  }
}
