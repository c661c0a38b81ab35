package dev.earshot.lookupbase.channel;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Link;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.toolkit.time.Alarm;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Carries messages of up to 128 KiB to each neighbour: whole, once, in order, and at the pace that
 * its acknowledgements allow, for as long as the link is up. An idle channel sends nothing.
 *
 * <p>Each direction is a numbered stream of messages, each behind its length, cut into segments.
 *
 * <pre>
 * SEGMENT = stream, number, timestamp (2 bytes of the sender's clock, in ms), bytes
 * ACK     = stream, number expected, bit set of the later numbers held, the last timestamp
 * RESET   = stream
 * </pre>
 *
 * <p>A segment has the type FIRST_SEGMENT until number 0 is acknowledged, and only that type opens
 * a stream. So a neighbour that has forgotten a stream can tell, and answers RESET. A frame of any
 * other type is a message by itself.
 */
public final class Channels {
  /** The size of the longest message. */
  public static final int MAX_MESSAGE_BYTES = 128 << 10;

  /** The most that may wait in all channels together. */
  private static final int MAX_WAITING_BYTES = 32 << 20;

  /** A question waits for a turn, and so do its answers, which are larger. */
  private static final int ANSWER_ROUNDS = 4;

  /** Long enough for an acknowledgement to share a datagram with the answer. */
  private static final long ACK_DELAY_NANOS = MILLISECONDS.toNanos(2);

  public interface Listener {
    void onMessage(Link from, int type, ByteBuffer body);

    /** The neighbour seems to have gone, though its link is still up. */
    void onSilent(Link link);

    /** Messages to or from the neighbour were lost, though its link is still up. */
    void onReset(Link link);
  }

  private final Context context;
  private final Listener listener;
  private final Map<Link, Channel> channels = new HashMap<>();
  private final Context.Counter bytes;
  private final Context.Counter repeats;
  private long nextStream;

  public Channels(Context context, Listener listener) {
    this.context = context;
    this.listener = listener;
    bytes = context.counter("lookup.bytes");
    repeats = context.counter("lookup.repeats");
  }

  /** Sends the message reliably. The caller must not change its bytes afterwards. */
  public void send(Link to, ByteBuffer message) {
    send(to, message, () -> true);
  }

  /** Does the same, but drops the message if it is no longer wanted when its turn comes. */
  public void send(Link to, ByteBuffer message, BooleanSupplier isWanted) {
    if (message.remaining() > MAX_MESSAGE_BYTES) {
      throw new IllegalArgumentException(
          "A message of "
              + message.remaining()
              + " bytes is past the limit of "
              + MAX_MESSAGE_BYTES);
    }
    if (to.isUp()) {
      Channel channel = channel(to);
      channel.out.add(message, isWanted);
      channel.sendTimer.within(0);
    }
  }

  /** Multicasts the message once if it fits a frame, and tells whether it did. */
  public boolean multicast(ByteBuffer message) {
    boolean sent =
        message.remaining() <= context.maxFrame()
            && context.multicast(message.duplicate(), Priority.NORMAL);
    bytes.add(sent ? message.remaining() : 0);
    return sent;
  }

  /** Tells whether the neighbour has stopped answering and has missed a beacon. */
  public boolean isSilent(Link link) {
    Channel channel = channels.get(link);
    return channel != null
        && channel.out.isUnanswered()
        && context.nanos() - link.lastHeardNanos() > context.beaconInterval().toNanos() * 5 / 4;
  }

  /** Tells whether the neighbour has acknowledged all that was sent to it. */
  public boolean isIdle(Link link) {
    Channel channel = channels.get(link);
    return channel == null || channel.out.isIdle();
  }

  /** Returns the bytes that wait to be sent to the neighbour. */
  public int backlog(Link link) {
    Channel channel = channels.get(link);
    return channel == null ? 0 : channel.out.waitingBytes();
  }

  /** Returns the time within which all these neighbours answer, unless something is lost. */
  public long timeoutNanos(Collection<Link> links) {
    long longest = 0;
    for (Link link : links) {
      longest = Math.max(longest, OutStream.timeoutNanos(link));
    }
    return longest + ANSWER_ROUNDS * context.roundNanos();
  }

  /**
   * Returns a hash of this node and its neighbours. Two nodes with the same hash reach the same
   * nodes, as all do on one LAN, so that one need not pass on what the other has sent.
   */
  public int neighborhood() {
    long sum = Hashes.mix(context.self().run());
    for (Link link : context.links()) {
      sum += Hashes.mix(link.run());
    }
    return (int) sum;
  }

  public void onFrame(Link from, ByteBuffer frame) {
    int type = Wire.getByte(frame);
    switch (type) {
      case MessageType.FIRST_SEGMENT -> channel(from).onSegment(true, frame);
      case MessageType.SEGMENT -> channel(from).onSegment(false, frame);
      case MessageType.ACK -> channel(from).onAck(frame);
      case MessageType.RESET -> channel(from).onReset(frame);
      default -> listener.onMessage(from, type, frame);
    }
  }

  /** Closes the channel, and tells whether messages to the neighbour may have been lost. */
  public boolean onLinkDown(Link link) {
    Channel channel = channels.remove(link);
    if (channel != null) {
      channel.ackTimer.cancel();
      channel.sendTimer.cancel();
    }
    return channel != null && !channel.out.isIdle();
  }

  /** When all channels together hold too much, those with more than an equal share are reset. */
  private boolean isOverItsShare(int waitingBytes) {
    return waitingBytes > MAX_WAITING_BYTES / channels.size()
        && channels.values().stream().mapToLong(channel -> channel.out.waitingBytes()).sum()
            > MAX_WAITING_BYTES;
  }

  private Channel channel(Link link) {
    return channels.computeIfAbsent(link, Channel::new);
  }

  private final class Channel {
    final Link link;
    final Alarm ackTimer = new Alarm(context, this::acknowledge);
    final SendAlarm sendTimer;
    OutStream out;
    @Nullable InStream in;
    boolean owesAck;

    Channel(Link link) {
      this.link = link;
      sendTimer = new SendAlarm(context, link, Priority.NORMAL, this::flush);
      out = newStream();
    }

    void onSegment(boolean opening, ByteBuffer frame) {
      long stream = Wire.getVarlong(frame);
      long number = Wire.getVarlong(frame);
      short timestamp = frame.getShort();
      InStream current = in;
      if (opening && (current == null || stream > current.id())) {
        boolean replaced = current != null;
        current = new InStream(stream);
        in = current;
        if (replaced) {
          listener.onReset(link);
        }
      }
      if (current == null || stream != current.id()) {
        ByteBuffer reset = new FrameWriter(MessageType.RESET).varint(stream).toBuffer();
        unicast(reset, Priority.CONTROL);
        return;
      }
      owesAck = true;
      ackTimer.within(ACK_DELAY_NANOS);
      List<ByteBuffer> messages;
      try {
        messages = current.add(number, timestamp, frame);
      } catch (MalformedFrameException e) {
        in = null;
        throw e;
      }
      deliver(messages);
    }

    /** One bad message does not cost the others. */
    void deliver(List<ByteBuffer> messages) {
      RuntimeException fault = null;
      for (ByteBuffer message : messages) {
        try {
          listener.onMessage(link, Wire.getByte(message), message);
        } catch (MalformedFrameException | BufferUnderflowException e) {
          fault = e;
        }
      }
      if (fault != null) {
        throw fault;
      }
    }

    void onAck(ByteBuffer frame) {
      if (Wire.getVarlong(frame) == out.id()) {
        out.onAck(Wire.getVarlong(frame), Wire.getVarlong(frame), frame.getShort());
        sendTimer.cancel();
        if (out.isBeyondRepair()) {
          reset();
        }
        sendWhenDue();
      }
    }

    void onReset(ByteBuffer frame) {
      if (Wire.getVarlong(frame) == out.id()) {
        reset();
      }
    }

    void reset() {
      out = newStream();
      listener.onReset(link);
    }

    OutStream newStream() {
      return new OutStream(
          context, link, nextStream++, frame -> unicast(frame, Priority.NORMAL), repeats);
    }

    /** A frame that the node's queue refuses counts as lost. */
    void unicast(ByteBuffer frame, Priority priority) {
      int size = frame.remaining();
      bytes.add(context.unicast(link, frame, priority) ? size : 0);
    }

    void sendWhenDue() {
      long due = out.dueInNanos();
      if (due >= 0) {
        sendTimer.within(due);
      }
    }

    void acknowledge() {
      if (owesAck && in != null) {
        unicast(in.ack(), Priority.CONTROL);
      }
      owesAck = false;
    }

    void flush() {
      acknowledge();
      if (isOverItsShare(out.waitingBytes())) {
        reset();
      }
      out.send();
      sendWhenDue();
      if (isSilent(link)) {
        listener.onSilent(link);
      }
    }
  }
}
