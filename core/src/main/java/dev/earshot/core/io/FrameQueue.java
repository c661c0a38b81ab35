package dev.earshot.core.io;

import dev.earshot.spi.Context.Priority;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.List;

/** The frames that wait for one addressee, in bounded lanes of falling priority. */
final class FrameQueue {
  static final int NODE_LANE = 0;

  /** Short for the node's own frames, which go stale and are repeated anyway. */
  private static final int[] LANE_BYTES = {32 << 10, 128 << 10, 256 << 10, 256 << 10};

  private record Frame(int type, ByteBuffer body, int size) {}

  private final List<ArrayDeque<Frame>> lanes =
      List.of(new ArrayDeque<>(2), new ArrayDeque<>(2), new ArrayDeque<>(2), new ArrayDeque<>(2));
  private final int[] laneBytes = new int[LANE_BYTES.length];
  private int bytes;

  static int laneOf(Priority priority) {
    return switch (priority) {
      case CONTROL -> 1;
      case NORMAL -> 2;
      case BULK -> 3;
    };
  }

  boolean offer(int lane, int type, ByteBuffer body) {
    int size = Envelope.frameSize(body.remaining());
    if (laneBytes[lane] + size > LANE_BYTES[lane]) {
      return false;
    }
    lanes.get(lane).add(new Frame(type, body.slice(), size));
    laneBytes[lane] += size;
    bytes += size;
    return true;
  }

  boolean isEmpty() {
    return bytes == 0;
  }

  int bytes() {
    return bytes;
  }

  /** Writes the first frames, as many as fit, and returns their number. They stay queued. */
  int copyInto(ByteBuffer datagram) {
    int count = 0;
    for (ArrayDeque<Frame> lane : lanes) {
      for (Frame frame : lane) {
        if (frame.size() > datagram.remaining()) {
          return count;
        }
        Envelope.putFrame(datagram, frame.type(), frame.body());
        count++;
      }
    }
    return count;
  }

  void remove(int count) {
    int lane = 0;
    for (int left = count; left > 0; ) {
      Frame frame = lanes.get(lane).poll();
      if (frame == null) {
        lane++;
      } else {
        laneBytes[lane] -= frame.size();
        bytes -= frame.size();
        left--;
      }
    }
  }
}
