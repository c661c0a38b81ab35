package dev.earshot.pdi;

import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.time.Pacer;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.Fragment;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Reassembler;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Multicasts messages once, at a steady pace, for all neighbours to overhear. Sources take turns
 * and write a message only when it can go, so that its ages are right and nothing piles up here.
 *
 * <p>A message that outgrows a frame goes as {@code FRAGMENT = serial number (1 byte), fragment}.
 */
final class PacedMulticaster {
  /** An upper limit for a channel that has none, so that bursts fit the neighbours' buffers. */
  private static final int BYTES_PER_SECOND = 500_000;

  private static final int BURST_BYTES = 8 << 10;

  /** An offer with the most keys and the longest value, and room to spare. */
  private static final int MAX_MESSAGE_BYTES = 24 << 10;

  /** Something with messages to send. */
  interface MessageSource {
    /** Returns its next message, within a frame if that is possible, or null if it has none. */
    @Nullable MessageWriter next();
  }

  private record Key(Link from, byte serial) {}

  private final Context context;
  private final Channels channels;
  private final SendAlarm alarm;
  private final Pacer pacer;
  private final Set<MessageSource> sources = new LinkedHashSet<>();
  private final ArrayDeque<ByteBuffer> frames = new ArrayDeque<>();
  private final Reassembler<Key> reassembler =
      new Reassembler<>(Limits.NEIGHBORS, MAX_MESSAGE_BYTES);
  private byte serial;

  PacedMulticaster(Context context, Channels channels) {
    this.channels = channels;
    this.context = context;
    alarm = new SendAlarm(context, Priority.NORMAL, this::send);
    pacer = new Pacer(BYTES_PER_SECOND, BURST_BYTES, context.nanos());
  }

  /** Gives the source turns until it has nothing more to say. */
  void add(MessageSource source) {
    sources.add(source);
    resume();
  }

  void resume() {
    alarm.within(0);
  }

  /** Takes a fragment, and returns the message if it is now whole. */
  Optional<ByteBuffer> onFragment(Link from, ByteBuffer body) {
    Key key = new Key(from, body.get());
    // Nothing is repeated, so once a neighbour's next message begins, its last stays incomplete.
    reassembler.drop(other -> other.from().equals(from) && !other.equals(key));
    ByteBuffer whole = reassembler.add(key, Fragment.read(body));
    if (whole == null) {
      return Optional.empty();
    }
    Wire.require(whole.hasRemaining() && whole.get(0) != Pdi.FRAGMENT, "fragments of no message");
    return Optional.of(whole);
  }

  void onLinkDown(Link link) {
    reassembler.drop(key -> key.from().equals(link));
  }

  private void send() {
    while (!frames.isEmpty() || !sources.isEmpty()) {
      long delay = Math.max(pacer.delayNanos(context.nanos()), context.signatures().delayNanos());
      if (delay > 0 || !context.isSendable(null)) {
        alarm.within(delay);
        return;
      }
      if (frames.isEmpty()) {
        takeTurn();
      } else if (channels.multicast(frames.element())) {
        pacer.sent(frames.remove().remaining(), context.nanos());
      } else {
        return;
      }
    }
  }

  private void takeTurn() {
    MessageSource source = sources.iterator().next();
    sources.remove(source);
    MessageWriter message = source.next();
    if (message != null) {
      sources.add(source);
      if (!context.links().isEmpty()) {
        cut(message.toBuffer());
      }
    }
  }

  private void cut(ByteBuffer message) {
    if (message.remaining() <= context.maxFrame()) {
      frames.add(message);
      return;
    }

    serial++;
    for (Fragment fragment : Fragment.split(Wire.getRest(message), context.maxFrame() - 2)) {
      frames.add(fragment.write(new FrameWriter(Pdi.FRAGMENT).int8(serial)).toBuffer());
    }
  }
}
