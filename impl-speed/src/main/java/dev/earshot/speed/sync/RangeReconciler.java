package dev.earshot.speed.sync;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.speed.table.KeyRange;
import dev.earshot.speed.table.Row;
import dev.earshot.speed.table.StatusFramer;
import dev.earshot.speed.table.StatusTable;
import dev.earshot.speed.table.TableProtocol;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.mesh.Crowd;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rows in which two neighbours differ, and sends those. The two take turns to split the
 * {@link KeyRange ranges} whose digests differ, until one has so few rows there that it lists them.
 * Each message stands alone, so a lost one leaves nothing to clean up.
 *
 * <pre>
 * ROWS   4 | rows
 * ASK    5 | digest 4                          answered from the digest's last changes, if they fit
 * PARTS  6 | range | 16 digests 4 each
 * LIST   7 | range | row hashes 4 each         answered by ROWS, and by REPLY if the lister has more
 * REPLY  8 | range | row hashes 4 each         those of a LIST that are wanted; answered by ROWS
 * DONE   9 | digest 4                          follows the answer to a LIST of the whole table
 * </pre>
 */
final class RangeReconciler {
  static final int ROWS = 4;
  static final int ASK = 5;
  static final int PARTS = 6;
  static final int LIST = 7;
  static final int REPLY = 8;
  static final int DONE = 9;

  /** As many hashes as fit a datagram of 200 bytes. With a key, such a list goes in fragments. */
  private static final int MAX_LISTED = 40;

  private static final int MAX_ROWS_TO_LIST = 24;

  /** Keeps a burst within a socket's buffer. The rest follows in the next exchange. */
  private static final int MAX_ANSWER_BYTES = 64 << 10;

  /** How long an exchange counts as under way after its last message. */
  private static final long IDLE_TIMEOUT_NANOS = MILLISECONDS.toNanos(200);

  private final Context context;
  private final StatusTable table;
  private final StatusFramer framer;
  private final Counter started;
  private @Nullable Link source;
  private long lastProgress;

  RangeReconciler(TableProtocol protocol) {
    this.context = protocol.context;
    this.table = protocol.table;
    this.framer = protocol.framer;
    started = context.counter("status.exchanges");
  }

  /** Tries the cheap way, which mends what one of the two has missed lately. */
  void startFrom(Link link, int theirDigest) {
    started.increment();
    if (!sendMissed(link, theirDigest)) {
      sendDigest(link, ASK);
    }
  }

  /** Compares the whole table. */
  void startAfresh(Link link) {
    started.increment();
    describe(link, KeyRange.ALL);
  }

  /** Notes that rows are coming in, or are about to, so that nobody else is asked for the same. */
  void expectRows(Link from) {
    source = from;
    lastProgress = context.nanos();
  }

  boolean isUnderWay() {
    return source != null
        && context.nanos() - lastProgress < IDLE_TIMEOUT_NANOS + 3 * context.roundNanos();
  }

  void onMessage(Link from, int type, ByteBuffer body) {
    switch (type) {
      case ASK -> {
        int digest = body.getInt();
        if (digest != table.digest.value() && !sendMissed(from, digest) && isFreeFor(from)) {
          describe(from, KeyRange.ALL);
        }
      }
      case PARTS -> onParts(from, KeyRange.read(body), body);
      case LIST -> onList(from, KeyRange.read(body), readHashes(body));
      case REPLY -> {
        List<Row> wanted = table.shared(KeyRange.read(body));
        Set<Integer> hashes = new HashSet<>(readHashes(body));
        wanted.removeIf(row -> !hashes.contains(row.hash()));
        sendRows(from, wanted);
      }
      default -> {}
    }
  }

  private boolean isFreeFor(Link link) {
    return !isUnderWay() || link.equals(source);
  }

  private boolean sendMissed(Link to, int theirDigest) {
    List<Row> missed = new ArrayList<>();
    for (long key : table.digest.missedBy(theirDigest)) {
      Row row = table.sharedRow(key);
      if (row == null) {
        return false;
      }
      missed.add(row);
    }
    sendRows(to, missed);
    return !missed.isEmpty();
  }

  private void describe(Link to, KeyRange range) {
    expectRows(to);
    List<Row> rows = table.shared(range);
    if (rows.size() <= MAX_ROWS_TO_LIST || range.depth() == KeyRange.MAX_DEPTH) {
      sendHashes(to, LIST, range, rows.stream().limit(MAX_LISTED).map(Row::hash).toList());
    } else {
      sendHashes(to, PARTS, range, Arrays.stream(digestsOfParts(range)).boxed().toList());
    }
  }

  private void onParts(Link from, KeyRange range, ByteBuffer theirs) {
    Wire.require(range.depth() < KeyRange.MAX_DEPTH, "range has no parts");
    Wire.require(theirs.remaining() == KeyRange.PARTS * Integer.BYTES, "wrong number of parts");
    if (range.depth() == 0 && !isFreeFor(from)) {
      return;
    }
    int[] ours = digestsOfParts(range);
    for (int part = 0; part < KeyRange.PARTS; part++) {
      if (theirs.getInt() != ours[part]) {
        describe(from, range.part(part));
      }
    }
  }

  private void onList(Link from, KeyRange range, List<Integer> listed) {
    List<Integer> wanted = new ArrayList<>(listed);
    List<Row> unlisted = table.shared(range);
    unlisted.removeIf(row -> wanted.remove(Integer.valueOf(row.hash())));
    sendRows(from, unlisted);
    if (!wanted.isEmpty()) {
      sendHashes(from, REPLY, range, wanted);
    }
    if (range.depth() == 0) {
      sendDigest(from, DONE);
    }
  }

  private int[] digestsOfParts(KeyRange range) {
    int[] digests = new int[KeyRange.PARTS];
    table.rows.forEach(range, row -> digests[range.partOf(row.key)] ^= row.shared ? row.hash() : 0);
    return digests;
  }

  private void sendRows(Link to, List<Row> rows) {
    List<ByteBuffer> items = new ArrayList<>();
    int bytes = 0;
    for (int i = 0; i < rows.size() && bytes < MAX_ANSWER_BYTES; i++) {
      items.add(rows.get(i).encode(context.nanos()));
      bytes += items.get(i).remaining();
    }
    // Where the air is short, others that lack the same rows should get them too.
    framer.send(Crowd.isCrowded(context) ? null : to, StatusFramer.head(ROWS), items);
  }

  private void sendDigest(Link to, int type) {
    framer.send(to, new FrameWriter(type).int32(table.digest.value()).toBuffer());
  }

  private void sendHashes(Link to, int type, KeyRange range, List<Integer> hashes) {
    FrameWriter out = range.write(new FrameWriter(type));
    hashes.forEach(out::int32);
    framer.send(to, out.toBuffer());
  }

  private static List<Integer> readHashes(ByteBuffer in) {
    Wire.require(in.remaining() <= MAX_LISTED * Integer.BYTES, "list too long");
    List<Integer> hashes = new ArrayList<>();
    while (in.hasRemaining()) {
      hashes.add(in.getInt());
    }
    return hashes;
  }
}
