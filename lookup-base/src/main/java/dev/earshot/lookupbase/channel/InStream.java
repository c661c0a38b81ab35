package dev.earshot.lookupbase.channel;

import dev.earshot.spi.Limits;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The receiving end of a channel: puts segments in order and joins them into messages. */
final class InStream {
  private final long id;
  private final Map<Long, ByteBuffer> outOfOrder = new HashMap<>();
  private long expected;
  private short timestamp;
  private int length;
  private int lengthShift;

  /** It grows as its bytes come, since a length is cheap to claim. */
  private @Nullable ByteArrayOutputStream message;

  InStream(long id) {
    this.id = id;
  }

  long id() {
    return id;
  }

  /** Takes a segment, and returns the messages that it completes. */
  List<ByteBuffer> add(long number, short timestamp, ByteBuffer bytes) {
    this.timestamp = timestamp;
    if (number >= expected && number - expected < OutStream.MAX_WINDOW) {
      outOfOrder.put(number, ByteBuffer.allocate(bytes.remaining()).put(bytes).flip());
    }
    List<ByteBuffer> messages = new ArrayList<>();
    for (ByteBuffer next = outOfOrder.remove(expected);
        next != null;
        next = outOfOrder.remove(expected)) {
      expected++;
      while (next.hasRemaining()) {
        read(next, messages);
      }
    }
    return messages;
  }

  ByteBuffer ack() {
    long later = 0;
    for (long number : outOfOrder.keySet()) {
      later |= 1L << (number - expected);
    }
    return new FrameWriter(MessageType.ACK)
        .varint(id)
        .varint(expected)
        .varint(later)
        .int16(timestamp)
        .toBuffer();
  }

  private void read(ByteBuffer segment, List<ByteBuffer> messages) {
    if (message == null) {
      readLength(segment.get());
      return;
    }
    message.writeBytes(
        Wire.getBytes(segment, Math.min(segment.remaining(), length - message.size())));
    if (message.size() == length) {
      messages.add(ByteBuffer.wrap(message.toByteArray()));
      message = null;
      length = 0;
    }
  }

  private void readLength(byte next) {
    length |= (next & 0x7f) << lengthShift;
    lengthShift += 7;
    Wire.require(lengthShift <= 21 && length <= Channels.MAX_MESSAGE_BYTES, "message too long");
    if (next >= 0) {
      Wire.require(length > 0, "empty message");
      message = new ByteArrayOutputStream(Math.min(length, Limits.DATAGRAM_BYTES));
      lengthShift = 0;
    }
  }
}
