package dev.earshot.neighbors.plan;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Hashes;
import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.Fragment;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Reassembly;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongSupplier;

/**
 * Multicasts bodies that may not fit a frame, and reassembles those of others.
 *
 * <pre>
 * type | hash, 8 bytes | tag, a varint | a {@link Fragment}
 * </pre>
 *
 * <p>The hash is that of the body, so fragments from different senders and attempts add up. What
 * the tag means depends on the type. Nothing is retransmitted here: a node that lacks a body asks
 * again.
 */
public final class Fragmenter {
  public static final int MAX_BODY_BYTES = 256 * 1024;

  private static final int HEADER_BYTES = 1 + Long.BYTES + 9;

  /** The most bodies that wait to go. Past it a new one is left out, as if it were lost. */
  private static final int MAX_OUTGOING = 16_384;

  /** The most bodies that wait for fragments. Past it the oldest is given up. */
  private static final int MAX_INCOMING = 64;

  /** One received frame. */
  public record Part(long hash, long tag, Fragment fragment) {
    /** Reads a frame whose type has been read. */
    public static Part read(ByteBuffer in) {
      return new Part(in.getLong(), Wire.getVarlong(in), Fragment.read(in));
    }
  }

  private record Key(int type, long hash, long addressee) {}

  private record Outgoing(LongSupplier tag, Deque<Fragment> fragments) {}

  private final Context context;
  private final SendAlarm sendTimer;
  private final Map<Key, Outgoing> outgoing = new LinkedHashMap<>();
  private final BoundedMap<Long, Reassembly> incoming = new BoundedMap<>(MAX_INCOMING);

  public Fragmenter(Context context) {
    this.context = context;
    this.sendTimer = new SendAlarm(context, Priority.BULK, this::flush);
  }

  static long hash(byte[] body) {
    long hash = body.length;
    for (byte next : body) {
      hash = Hashes.mix(hash + next);
    }
    return hash;
  }

  /** Sends a body whose tag is worked out anew for each fragment, unless it is waiting already. */
  void send(int type, byte[] body, LongSupplier tag) {
    queue(new Key(type, hash(body), 0), body, tag);
  }

  /** Sends a body whose tag names its addressee. */
  public void sendTo(int type, byte[] body, long addressee) {
    queue(new Key(type, hash(body), addressee), body, () -> addressee);
  }

  /** Drops a body that waits for its turn, since a neighbour has just sent it. */
  void cancel(int type, long hash) {
    outgoing.remove(new Key(type, hash, 0));
  }

  private void queue(Key key, byte[] body, LongSupplier tag) {
    if (outgoing.size() < MAX_OUTGOING && !outgoing.containsKey(key)) {
      Deque<Fragment> fragments =
          new ArrayDeque<>(Fragment.split(body, context.maxFrame() - HEADER_BYTES));
      outgoing.put(key, new Outgoing(tag, fragments));
      flush();
    }
  }

  /** Multicasts waiting fragments for as long as it is this node's turn. */
  public void flush() {
    for (Iterator<Map.Entry<Key, Outgoing>> all = outgoing.entrySet().iterator();
        all.hasNext();
        all.remove()) {
      Map.Entry<Key, Outgoing> next = all.next();
      for (Deque<Fragment> fragments = next.getValue().fragments();
          !fragments.isEmpty();
          fragments.remove()) {
        FrameWriter frame = new FrameWriter(next.getKey().type()).int64(next.getKey().hash());
        fragments.element().write(frame.varint(next.getValue().tag().getAsLong()));
        if (!context.isSendable(null) || !context.multicast(frame.toBuffer(), Priority.BULK)) {
          sendTimer.within(0);
          return;
        }
      }
    }
  }

  /** Adds a part, and returns the body if that made it complete, else an empty array. */
  public byte[] join(Part part) {
    Reassembly held = incoming.get(part.hash());
    Reassembly assembly =
        held != null ? held : new Reassembly(part.fragment().count(), MAX_BODY_BYTES);
    // Removed first, so that a malformed fragment discards the body and a resend can succeed.
    incoming.remove(part.hash());
    assembly.add(part.fragment());
    if (assembly.isWhole()) {
      byte[] body = assembly.join().array();
      Wire.require(body.length > 0 && hash(body) == part.hash(), "body and hash disagree");
      return body;
    }
    incoming.put(part.hash(), assembly);
    return new byte[0];
  }
}
