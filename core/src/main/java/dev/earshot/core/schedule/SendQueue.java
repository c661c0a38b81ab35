package dev.earshot.core.schedule;

import dev.earshot.core.io.Addressee;
import dev.earshot.core.io.Envelope;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The frames for one addressee, and the tasks that wait for a turn to make more, by lane. */
final class SendQueue {
  /** A task that waits. It is an object of its own so that one task can wait twice. */
  static final class Turn {
    final Runnable task;

    Turn(Runnable task) {
      this.task = task;
    }
  }

  private record Frame(int type, ByteBuffer body, int size) {}

  private static final class Waiting {
    final ArrayDeque<Frame> frames = new ArrayDeque<>(2);
    final Set<Turn> turns = new LinkedHashSet<>(2);
    int bytes;
  }

  /** Null for multicast. */
  final @Nullable Addressee addressee;

  private final Map<Lane, Waiting> lanes = new EnumMap<>(Lane.class);
  private int bytes;

  SendQueue(@Nullable Addressee addressee) {
    this.addressee = addressee;
  }

  void add(Lane lane, int type, ByteBuffer body) {
    int size = Envelope.frameSize(body.remaining());
    Waiting waiting = waiting(lane);
    waiting.frames.add(new Frame(type, body.slice(), size));
    waiting.bytes += size;
    bytes += size;
  }

  void add(Lane lane, Turn turn) {
    waiting(lane).turns.add(turn);
  }

  void cancel(Lane lane, Turn turn) {
    waiting(lane).turns.remove(turn);
  }

  /** Takes the first task that waits in one of those lanes. */
  @Nullable Turn nextTurn(List<Lane> among) {
    for (Lane lane : among) {
      Waiting waiting = lanes.get(lane);
      if (waiting != null && !waiting.turns.isEmpty()) {
        Turn turn = waiting.turns.iterator().next();
        waiting.turns.remove(turn);
        return turn;
      }
    }
    return null;
  }

  boolean has(Lane lane) {
    Waiting waiting = lanes.get(lane);
    return waiting != null && !(waiting.frames.isEmpty() && waiting.turns.isEmpty());
  }

  boolean isEmpty() {
    return lanes.keySet().stream().noneMatch(this::has);
  }

  int bytes() {
    return bytes;
  }

  int bytes(Lane lane) {
    Waiting waiting = lanes.get(lane);
    return waiting == null ? 0 : waiting.bytes;
  }

  int bytes(List<Lane> among) {
    int sum = 0;
    for (Lane lane : among) {
      sum += bytes(lane);
    }
    return sum;
  }

  /**
   * Returns the size of the first frames of those lanes that fit the limit, and of one at least.
   */
  int bytesWithin(int limit, List<Lane> among) {
    int sum = 0;
    for (Lane lane : among) {
      if (bytes(lane) > 0) {
        for (Frame frame : waiting(lane).frames) {
          if (sum > 0 && sum + frame.size() > limit) {
            return sum;
          }
          sum += frame.size();
        }
      }
    }
    return sum;
  }

  /** Writes the first frames of those lanes, as many as fit, and returns their number. */
  int copyInto(ByteBuffer datagram, List<Lane> among) {
    int count = 0;
    for (Lane lane : among) {
      if (bytes(lane) > 0) {
        for (Frame frame : waiting(lane).frames) {
          if (frame.size() > datagram.remaining()) {
            return count;
          }
          Envelope.putFrame(datagram, frame.type(), frame.body());
          count++;
        }
      }
    }
    return count;
  }

  /** Removes that many of the first frames of those lanes. */
  void remove(int count, List<Lane> among) {
    int left = count;
    for (Lane lane : among) {
      for (; left > 0 && bytes(lane) > 0; left--) {
        Waiting waiting = waiting(lane);
        int size = waiting.frames.remove().size();
        waiting.bytes -= size;
        bytes -= size;
      }
    }
  }

  private Waiting waiting(Lane lane) {
    return lanes.computeIfAbsent(lane, unused -> new Waiting());
  }
}
