package dev.earshot.neighbors;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Hashes;
import dev.earshot.toolkit.wire.Reassembly;
import dev.earshot.toolkit.wire.Fragment;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongSupplier;

/**
 * Multicasts bodies that may not fit a frame, and joins those of others.
 *
 * <pre>
 * type | label, 8 bytes | note, a varint | a {@link Fragment}
 * </pre>
 *
 * <p>The label is the hash of the body, so pieces from different senders and attempts add up. What
 * the note means depends on the type. Nothing is repeated here: who lacks a body asks again.
 */
final class Parcels {
  static final int MAX_BODY = 256 * 1024;

  private static final int HEADER = 1 + Long.BYTES + 9;

  /** The most bodies that wait to go. Past it a new one is left out, as if it were lost. */
  private static final int MAX_OUTGOING = 16_384;

  /** The most bodies that wait for pieces. Past it the oldest is given up. */
  private static final int MAX_INCOMING = 64;

  /** One received frame. */
  record Part(long label, long note, Fragment piece) {
    /** Reads a frame whose type has been read. */
    static Part read(ByteBuffer in) {
      return new Part(in.getLong(), Wire.getVarlong(in), Fragment.read(in));
    }
  }

  private record Key(int type, long label, long addressee) {}

  private record Outgoing(LongSupplier note, Deque<Fragment> pieces) {}

  private final Context context;
  private final Map<Key, Outgoing> outgoing = new LinkedHashMap<>();
  private final Map<Long, Reassembly> incoming = new LinkedHashMap<>();

  Parcels(Context context) {
    this.context = context;
  }

  static long label(byte[] body) {
    long hash = body.length;
    for (byte next : body) {
      hash = Hashes.mix(hash + next);
    }
    return hash;
  }

  /** Sends a body whose note is worked out anew for each piece, unless it is waiting already. */
  void send(int type, byte[] body, LongSupplier note) {
    queue(new Key(type, label(body), 0), body, note);
  }

  /** Sends a body whose note names its addressee. */
  void sendTo(int type, byte[] body, long addressee) {
    queue(new Key(type, label(body), addressee), body, () -> addressee);
  }

  private void queue(Key key, byte[] body, LongSupplier note) {
    if (outgoing.size() < MAX_OUTGOING && !outgoing.containsKey(key)) {
      Deque<Fragment> pieces = new ArrayDeque<>(Fragment.split(body, context.maxFrame() - HEADER));
      outgoing.put(key, new Outgoing(note, pieces));
      flush();
    }
  }

  /** Hands the node what its queue will take. */
  void flush() {
    for (Iterator<Map.Entry<Key, Outgoing>> all = outgoing.entrySet().iterator();
        all.hasNext();
        all.remove()) {
      Map.Entry<Key, Outgoing> next = all.next();
      for (Deque<Fragment> pieces = next.getValue().pieces(); !pieces.isEmpty(); pieces.remove()) {
        ByteBuffer frame =
            ByteBuffer.allocate(HEADER + Fragment.MAX_HEADER + pieces.element().length());
        frame.put((byte) next.getKey().type()).putLong(next.getKey().label());
        Wire.putVarint(frame, next.getValue().note().getAsLong());
        pieces.element().write(frame);
        if (!context.multicast(frame.flip(), Priority.BULK)) {
          return;
        }
      }
    }
  }

  /** Adds a part, and returns the body if that made it whole, else an empty array. */
  byte[] join(Part part) {
    Reassembly assembly = incoming.remove(part.label());
    if (assembly == null) {
      assembly = new Reassembly(part.piece().count(), MAX_BODY);
    }
    assembly.add(part.piece());
    if (assembly.isWhole()) {
      byte[] body = assembly.join().array();
      Wire.require(body.length > 0 && label(body) == part.label(), "body and label disagree");
      return body;
    }
    incoming.put(part.label(), assembly);
    if (incoming.size() > MAX_INCOMING) {
      incoming.remove(incoming.keySet().iterator().next());
    }
    return new byte[0];
  }
}
