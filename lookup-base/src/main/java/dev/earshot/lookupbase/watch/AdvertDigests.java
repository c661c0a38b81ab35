package dev.earshot.lookupbase.watch;

import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.mesh.DigestMonitor;
import dev.earshot.toolkit.time.Backoff;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/**
 * Finds the neighbours that have missed an advert which a crowd was told just once. After such a
 * change, the beacon carries the table's digest until each neighbour has shown the same. Only where
 * two digests stay apart do the two nodes compare their tables.
 *
 * <pre>
 * beacon part = 1 to ask for the neighbours' digests or else 0, digest (4 bytes)
 * </pre>
 */
final class AdvertDigests {

  private static final int MAX_PAUSE_BEACONS = 32;
  private static final int MAX_PAUSE_ROUNDS = 512;

  private final Context context;
  private final LongSupplier digest;
  private final Consumer<Link> compare;
  private final Map<Link, DigestMonitor> unconfirmed = new HashMap<>();
  private boolean wasAsked;
  private int agreeing;
  private int differing;
  private int fruitlessComparisons;
  private long changedAt;
  private long comparedAt;

  AdvertDigests(Context context, LongSupplier digest, Consumer<Link> compare) {
    this.context = context;
    this.digest = digest;
    this.compare = compare;
    changedAt = context.nanos();
    comparedAt = changedAt - context.beaconInterval().toNanos();
  }

  /** Has the beacon ask until this neighbour has shown the digest that this node has then. */
  void confirm(Link link) {
    unconfirmed.computeIfAbsent(link, unused -> new DigestMonitor());
  }

  void forget(Link link) {
    unconfirmed.remove(link);
  }

  void onChange() {
    changedAt = context.nanos();
    agreeing = differing = fruitlessComparisons = 0;
  }

  void writeBeacon(ByteBuffer out) {
    if (wasAsked || !unconfirmed.isEmpty()) {
      out.put((byte) (unconfirmed.isEmpty() ? 0 : 1)).putInt((int) digest.getAsLong());
    }
    wasAsked = false;
  }

  /**
   * A neighbour that differs from all others will catch up by itself, and should not be asked by
   * each of them. So the chance to ask begins small, and doubles with each beacon.
   */
  private boolean isThisNodesTurn(DigestMonitor mismatch) {
    return mismatch.rounds() > 1
        && context.random().nextDouble() * context.links().size()
            < Math.pow(2, mismatch.rounds() - 2);
  }

  void onBeacon(Link from, ByteBuffer part) {
    wasAsked |= Wire.getVarint(part, 1) == 1;
    if (part.getInt() == (int) digest.getAsLong()) {
      agreeing++;
      forget(from);
      return;
    }
    long now = context.nanos();
    long interval = context.beaconInterval().toNanos();
    DigestMonitor mismatch = unconfirmed.computeIfAbsent(from, unused -> new DigestMonitor());
    mismatch.onMismatch(now, interval / 2);
    boolean settled = now - changedAt > interval / 8 + 3 * context.roundNanos();
    differing += settled ? 1 : 0;
    boolean inMinority = settled && differing > agreeing + 1;
    long pause =
        new Backoff(
                interval + 8 * context.roundNanos(),
                MAX_PAUSE_BEACONS * interval + MAX_PAUSE_ROUNDS * context.roundNanos())
            .delayNanos(fruitlessComparisons);
    if ((inMinority || isThisNodesTurn(mismatch)) && now - comparedAt >= pause) {
      comparedAt = now;
      fruitlessComparisons++;
      mismatch.onMatch();
      compare.accept(from);
    }
  }
}
