package dev.earshot.streams;

import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.spi.Text;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The streams with one node, and whose turn it is to send. For use under the multiplexer's lock.
 */
final class Peer {
  private static final int PIECE_BYTES = 32 << 10;

  /** Routes let a message of about this size pass longer ones. */
  private static final int SHORT_BYTES = 4 << 10;

  private static final int LANE_BYTES = 384 << 10;
  private static final int BYTES_PER_MESSAGE = 512;

  final NodeId id;
  final Map<Long, Connection> connections = new LinkedHashMap<>();
  Subscription presence = () -> {};

  private final FrameSender sender;
  private final Lane shortLane = new Lane(0);
  private final List<Lane> bulkLanes = IntStream.range(1, Lane.COUNT).mapToObj(Lane::new).toList();

  Peer(NodeId id, FrameSender sender) {
    this.id = id;
    this.sender = sender;
  }

  String quotedId() {
    return Text.quote(id.value());
  }

  /** Sends what the stream has to send, now or in its turn. */
  void schedule(Connection connection) {
    long sendable = connection.outbound.sendable();
    if (connection.awaitsAcceptance) {
      // Bytes on another lane could overtake the opening.
      if (sendable > 0 && connection.outbound.sent() == 0) {
        sendShortData(connection);
      }
    } else if (sendable > 0
        && sendable <= SHORT_BYTES
        && isIdle(connection)
        && hasRoom(shortLane)) {
      sendShortData(connection);
    } else if (sendable > 0) {
      Lane lane = connection.lane;
      if (lane == null) {
        lane = bulkLanes.stream().min(Comparator.comparingLong(Peer::load)).orElseThrow();
        connection.lane = lane;
      }
      lane.ready.add(connection);
      serve(lane);
    }
    sendEndIfDue(connection);
  }

  /** Sends a frame without bytes of the stream, of which each stream has only a few. */
  void sendShort(Connection connection, Frame frame) {
    sender.send(
        id,
        shortLane.topic,
        frame,
        failure -> {
          if (failure != null) {
            connection.onSendFailed(frame, failure);
          }
        });
  }

  void reset(long remoteId, String reason) {
    sender.reset(id, remoteId, reason);
  }

  /** Asks whether the peer still has each stream. One that is gone then fails them. */
  void probe() {
    List.copyOf(connections.values()).forEach(connection -> connection.say(Frame.PROBE, 0));
  }

  void remove(Connection connection) {
    connections.remove(connection.id);
    bulkLanes.forEach(lane -> lane.ready.remove(connection));
  }

  private void serve(Lane lane) {
    while (!lane.ready.isEmpty() && hasRoom(lane)) {
      Connection next = lane.ready.iterator().next();
      lane.ready.remove(next);
      if (next.outbound.sendable() > 0) {
        send(lane, next, next.outbound.takeData(next.remoteId(), PIECE_BYTES));
        sendEndIfDue(next);
      }
      if (next.outbound.sendable() > 0) {
        lane.ready.add(next);
      }
    }
  }

  private void sendShortData(Connection connection) {
    send(shortLane, connection, connection.outbound.takeData(connection.remoteId(), SHORT_BYTES));
  }

  private void sendEndIfDue(Connection connection) {
    if (connection.outbound.isEndDue()) {
      sendShort(connection, connection.outbound.takeEnd(connection.remoteId()));
    }
  }

  private void send(Lane lane, Connection connection, Frame data) {
    int cost = data.body().length + BYTES_PER_MESSAGE;
    lane.bytesInFlight += cost;
    connection.messagesInFlight++;
    sender.send(
        id,
        lane.topic,
        data,
        failure -> {
          lane.bytesInFlight -= cost;
          connection.messagesInFlight--;
          if (failure != null) {
            connection.onSendFailed(data, failure);
          }
          if (connection.messagesInFlight == 0 && connection.outbound.sendable() == 0) {
            connection.lane = null;
          }
          serve(lane);
        });
  }

  /** An empty lane always has room, so that a full node still serves every peer. */
  private boolean hasRoom(Lane lane) {
    return lane.bytesInFlight == 0 || (lane.bytesInFlight < LANE_BYTES && sender.hasRoom());
  }

  private static boolean isIdle(Connection connection) {
    return connection.messagesInFlight == 0 && connection.lane == null;
  }

  private static long load(Lane lane) {
    return lane.bytesInFlight + (long) lane.ready.size() * PIECE_BYTES;
  }
}
