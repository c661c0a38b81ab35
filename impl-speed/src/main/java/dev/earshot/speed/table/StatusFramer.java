package dev.earshot.speed.table;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.wire.Fragment;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Reassembler;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * Puts messages into frames. A message is a head, which begins with its type, and any number of
 * items. Items fill as many frames as they need, each under the same head. A message whose one item
 * outgrows the frame, as a long name with a long status does on a small transport, goes in
 * fragments:
 *
 * <pre>
 * type 0 | CRC-32 of the message 4 | {@link Fragment}
 * </pre>
 *
 * <p>Nothing is repeated here, not even a frame that the node's queue refuses. The protocols repair
 * their own losses, and the fragments of a second copy fill the gaps of the first.
 */
public final class StatusFramer {
  private static final int FRAGMENT = 0;
  private static final int FRAGMENT_HEAD_BYTES = 5;
  private static final int MAX_FRAGMENTED_BYTES = Claim.MAX_BYTES + 64;
  private static final int MAX_FRAGMENTS = 8;
  private static final int MAX_UNFINISHED = 64;

  private final Context context;
  private final Counter bytesSent;
  private final Reassembler<Long> reassembler =
      new Reassembler<>(MAX_UNFINISHED, MAX_FRAGMENTED_BYTES);

  StatusFramer(Context context) {
    this.context = context;
    bytesSent = context.counter("status.bytes.sent");
  }

  /** Returns the head of a message that has nothing but its type there. */
  public static ByteBuffer head(int type) {
    return new FrameWriter(type).toBuffer();
  }

  /** Sends the items, if there are any, to one neighbour or to all. */
  public void send(@Nullable Link to, ByteBuffer head, List<ByteBuffer> items) {
    int next = 0;
    while (next < items.size()) {
      FrameWriter message = new FrameWriter().bytes(head).bytes(items.get(next++));
      while (next < items.size()
          && message.size() + items.get(next).remaining() <= context.maxFrame()) {
        message.bytes(items.get(next++));
      }
      send(to, message.toBuffer());
    }
  }

  /** Sends one message, to one neighbour or to all. */
  public void send(@Nullable Link to, ByteBuffer message) {
    if (message.remaining() <= context.maxFrame()) {
      sendFrame(to, message);
      return;
    }
    int checksum = checksum(message);

    for (Fragment fragment :
        Fragment.split(Wire.getRest(message), context.maxFrame() - FRAGMENT_HEAD_BYTES)) {
      sendFrame(to, fragment.write(new FrameWriter(FRAGMENT).int32(checksum)).toBuffer());
    }
  }

  private void sendFrame(@Nullable Link to, ByteBuffer frame) {
    int length = frame.remaining();
    if (to == null
        ? context.multicast(frame, Priority.NORMAL)
        : context.unicast(to, frame, Priority.BULK)) {
      bytesSent.add(length);
    }
  }

  /** Returns the message that the frame is or completes, or null while fragments are missing. */
  @Nullable ByteBuffer receive(Link from, ByteBuffer frame) {
    if (Wire.getByte(frame.duplicate()) != FRAGMENT) {
      return frame;
    }
    frame.get();
    int checksum = frame.getInt();
    Fragment fragment = Fragment.read(frame);
    Wire.require(fragment.count() <= MAX_FRAGMENTS, "too many fragments");
    ByteBuffer whole = reassembler.add(Hashes.of(from.run(), checksum), fragment);
    Wire.require(whole == null || checksum(whole) == checksum, "fragments do not match");
    return whole;
  }

  private static int checksum(ByteBuffer message) {
    CRC32 crc = new CRC32();
    crc.update(message.duplicate());
    return (int) crc.getValue();
  }
}
