package dev.earshot.streams;

import dev.earshot.Earshot;
import dev.earshot.EarshotException;
import dev.earshot.EarshotException.Reason;
import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.PeerEvent;
import dev.earshot.Subscription;
import dev.earshot.services.support.Futures;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Text;
import java.security.SecureRandom;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The table of a node's streams, which passes each frame to its own. It is the lock of them all.
 */
final class Multiplexer {
  /** Fewer than the node has listener threads, so that handlers which block leave it some. */
  private static final int MAX_STREAMS = 1_000;

  private static final int MAX_FROM_ONE_PEER = MAX_STREAMS / 2;

  final Futures futures;
  final ReceiveWindow.Budget windows = new ReceiveWindow.Budget();

  private final Earshot node;
  private final FrameSender sender;
  private final Map<NodeId, Peer> peers = new LinkedHashMap<>();
  private final Map<String, Consumer<MeshStream>> handlers = new HashMap<>();

  /** It starts at random, so that a restarted node takes no frame for a stream of its last run. */
  private long nextId = new SecureRandom().nextLong() << 1;

  private int streams;
  private boolean isClosed;

  private Multiplexer(Earshot node) {
    this.node = node;
    futures = new Futures(node);
    sender = new FrameSender(this, node.messages(), futures.executor());
  }

  static Multiplexer start(Earshot node) {
    Multiplexer multiplexer = new Multiplexer(node);
    // Unlike a listener, a handler is refused where the node has no provider for direct messages.
    node.messages().onRequest(Lane.topic(0), request -> new CompletableFuture<>()).close();
    for (int lane = 0; lane < Lane.COUNT; lane++) {
      node.messages().onMessage(Lane.topic(lane), multiplexer::onMessage);
    }
    var unused = node.whenClosed().thenRun(multiplexer::onNodeClosed);
    return multiplexer;
  }

  synchronized Connection open(NodeId to, String name) {
    Peer peer = streams < MAX_STREAMS ? peer(to) : null;
    if (peer == null) {
      throw isClosed
          ? nodeClosed()
          : new EarshotException(
              Reason.OVERLOADED, "The limit of " + MAX_STREAMS + " streams is reached.");
    }
    nextId += 2;
    Connection connection = add(peer, nextId, name);
    connection.open();
    return connection;
  }

  synchronized Subscription accept(String name, Consumer<MeshStream> handler) {
    if (isClosed) {
      throw new IllegalStateException("The node is closed.");
    }
    if (handlers.putIfAbsent(name, handler) != null) {
      throw new IllegalStateException(
          "The stream name " + Text.quote(name) + " has a handler already; close that one first.");
    }
    AtomicBoolean isOpen = new AtomicBoolean(true);
    return () -> {
      synchronized (this) {
        if (isOpen.getAndSet(false)) {
          handlers.remove(name);
        }
      }
    };
  }

  synchronized void forget(Connection connection) {
    Peer peer = connection.peer;
    peer.remove(connection);
    streams--;
    if (peer.connections.isEmpty()) {
      peers.remove(peer.id, peer);
      peer.presence.close();
    }
  }

  private void onMessage(Message message) {
    Frame frame = Frame.decode(message.payload());
    if (frame != null) {
      onFrame(message.sender(), frame);
    }
  }

  private synchronized void onFrame(NodeId from, Frame frame) {
    Peer peer = peers.get(from);
    Connection connection = peer == null ? null : peer.connections.get(frame.stream());
    if (connection != null) {
      connection.onFrame(frame);
    } else if (frame.type() == Frame.OPEN) {
      onOpen(from, frame.stream(), frame.text(Limits.KEY_BYTES));
    } else if (frame.expectsStream()) {
      sender.reset(
          from, Frame.otherEnd(frame.stream()), "It has restarted, or given the stream up.");
    }
  }

  private void onOpen(NodeId from, long id, String name) {
    Consumer<MeshStream> handler = handlers.get(name);
    Peer known = peers.get(from);
    boolean hasRoom =
        streams < MAX_STREAMS && (known == null || known.connections.size() < MAX_FROM_ONE_PEER);
    Peer peer = handler != null && hasRoom ? peer(from) : null;
    if (handler == null) {
      sender.reset(from, Frame.otherEnd(id), "Nothing there accepts " + Text.quote(name) + ".");
    } else if (peer == null) {
      sender.reset(from, Frame.otherEnd(id), "It has too many streams.");
    } else {
      Connection connection = add(peer, id, name);
      connection.say(Frame.ACCEPT, 0);
      futures.executor().execute(() -> handle(handler, connection.stream));
    }
  }

  private static void handle(Consumer<MeshStream> handler, MeshStream stream) {
    try {
      handler.accept(stream);
    } catch (RuntimeException | Error e) {
      stream.abort("Its handler failed with " + e);
      throw e;
    }
  }

  private Connection add(Peer peer, long id, String name) {
    Connection connection = new Connection(this, peer, id, name);
    peer.connections.put(id, connection);
    streams++;
    return connection;
  }

  /** Returns null if the node is closed. */
  private @Nullable Peer peer(NodeId id) {
    Peer peer = peers.get(id);
    if (peer == null && !isClosed) {
      Peer added = new Peer(id, sender);
      try {
        added.presence = node.subscribe(id, event -> onPeerEvent(added, event));
      } catch (IllegalStateException e) {
        isClosed = true; // The news of it is still on its way here.
        return null;
      }
      peers.put(id, added);
      return added;
    }
    return peer;
  }

  /** A departure may be brief, so a stream fails only if the peer then cannot be reached. */
  private synchronized void onPeerEvent(Peer peer, PeerEvent event) {
    if (event.kind() == PeerEvent.Kind.LEFT) {
      peer.probe();
    }
  }

  private synchronized void onNodeClosed() {
    isClosed = true;
    for (Peer peer : List.copyOf(peers.values())) {
      List.copyOf(peer.connections.values()).forEach(connection -> connection.fail(nodeClosed()));
    }
  }

  private static EarshotException nodeClosed() {
    return new EarshotException(Reason.CLOSED, "The node was closed.");
  }
}
