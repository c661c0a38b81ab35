package dev.earshot.mail.exchange;

import dev.earshot.mail.store.Copy;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Ranges;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;

/** One copy on its way to a peer: a window of parts, then a poll for what is still missing. */
final class Transfer {
  private record Gap(int start, int end) {}

  final Copy copy;

  /** What the peer gets of the copy's share, or none if it is the reader. */
  final int share;

  private final Path path;
  private final Deque<Gap> unsent = new ArrayDeque<>();
  private int partsLeft;

  Transfer(Path path, Copy copy, int share) {
    this.path = path;
    this.copy = copy;
    this.share = share;
    unsent.add(new Gap(0, copy.envelope.size()));
  }

  /** Sends parts for as long as the turn lasts, and tells whether it is time for the poll. */
  boolean sendParts() {
    if (partsLeft == 0) {
      partsLeft = path.window();
    }
    do {
      Gap gap = unsent.remove();
      int length = Math.min(gap.end() - gap.start(), path.frameBytes() - Frames.PART_HEADER_BYTES);
      FrameWriter part = new FrameWriter(Frames.PART).int64(copy.key()).varint(gap.start());
      path.sendPart(part.bytes(copy.envelope.bytes().slice(gap.start(), length)));
      if (gap.start() + length < gap.end()) {
        unsent.addFirst(new Gap(gap.start() + length, gap.end()));
      }
      partsLeft = unsent.isEmpty() ? 0 : partsLeft - 1;
    } while (partsLeft > 0 && path.isSendable());
    return partsLeft == 0;
  }

  FrameWriter writePoll(FrameWriter poll, long nowMillis) {
    poll.int64(copy.key()).varint(copy.envelope.size()).int8(Math.max(0, share));
    return poll.int8(copy.hops).varint(copy.ageAt(nowMillis));
  }

  /** Takes the ranges that the peer lacks. */
  void onMissing(ByteBuffer frame) {
    Deque<Gap> gaps = new ArrayDeque<>();
    Ranges.read(frame)
        .forEach(
            (start, end) -> {
              Wire.require(end <= copy.envelope.size(), "range past the end");
              gaps.add(new Gap((int) start, (int) end));
            });
    Wire.require(!gaps.isEmpty(), "nothing is missing");
    unsent.clear();
    unsent.addAll(gaps);
  }

  /** Tells whether the peer cannot have all of it yet. */
  boolean isIncomplete() {
    return !unsent.isEmpty();
  }
}
