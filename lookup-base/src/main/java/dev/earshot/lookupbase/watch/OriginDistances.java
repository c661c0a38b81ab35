package dev.earshot.lookupbase.watch;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.lookupbase.channel.MessageType;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.spi.Context;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.mesh.Gradient;
import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.toolkit.table.RecentIds;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Tells watchers how far away an origin is whose offer reaches them in an advert, and so without a
 * search. The origin floods a {@link Gradient} ahead of the advert. A node with the very same
 * neighbours as the sender, as on one LAN, does not pass it on.
 *
 * <pre>
 * ORIGIN = the origin's fingerprint (8 bytes), flood id (4 bytes), neighbourhood (4 bytes),
 *          the sender's distance
 * </pre>
 */
public final class OriginDistances {
  /** Half of the time for which a node keeps a distance. */
  private static final int SPACING_BEACONS = 15;

  private static final int MAX_FLOODS = 1_024;
  private static final long FLOOD_TTL_NANOS = SECONDS.toNanos(60);

  /** On a slow channel a copy can wait for minutes, and must not start the flood anew. */
  private static final long SEEN_TTL_NANOS = SECONDS.toNanos(3_600);

  private final Context context;
  private final Channels channels;
  private final BooleanSupplier maySend;
  private final BoundedMap<Long, Gradient> floods;
  private final RecentIds seen;
  private @Nullable Long floodedAt;

  OriginDistances(Context context, Channels channels, BooleanSupplier maySend) {
    this.context = context;
    this.channels = channels;
    this.maySend = maySend;
    floods = new BoundedMap<>(MAX_FLOODS, context.stretched(FLOOD_TTL_NANOS), context::nanos);
    seen = new RecentIds(Limits.NODES, SEEN_TTL_NANOS, context);
  }

  /** Lets every node learn its distance from this one, unless they did a short while ago. */
  void flood() {
    long spacing = SPACING_BEACONS * context.beaconInterval().toNanos();
    if (floodedAt == null || context.nanos() - floodedAt >= spacing) {
      floodedAt = context.nanos();
      long self = context.self().id().fingerprint();
      int id = context.random().nextInt();
      join(self, id, 0);
      announce(self, id, 0);
    }
  }

  public void onMessage(Link from, ByteBuffer body) {
    long origin = body.getLong();
    int id = body.getInt();
    boolean reachesOthers = body.getInt() != channels.neighborhood();
    int theirHops = Wire.getVarint(body, Limits.NODES);
    Gradient gradient = floods.get(Hashes.of(origin, id));
    if (gradient == null) {
      if (theirHops == Limits.NODES
          || floods.size() >= MAX_FLOODS
          || seen.contains(Hashes.of(origin, id))) {
        return;
      }
      gradient = join(origin, id, theirHops + 1);
      if (reachesOthers) {
        gradient.flood(0);
      }
    }
    gradient.onHeard(from, theirHops);
    context.noteDistance(origin, gradient.hops());
  }

  void trim() {
    floods.removeExpired();
  }

  private Gradient join(long origin, int id, int hops) {
    Gradient gradient = new Gradient(context, hops, nearer -> announce(origin, id, nearer));
    floods.put(Hashes.of(origin, id), gradient);
    seen.add(Hashes.of(origin, id));
    return gradient;
  }

  private void announce(long origin, int id, int hops) {
    if (maySend.getAsBoolean()) {
      MessageWriter out = new MessageWriter(MessageType.ORIGIN).int64(origin).int32(id);
      channels.multicast(out.int32(channels.neighborhood()).varint(hops).toBuffer());
    }
  }
}
