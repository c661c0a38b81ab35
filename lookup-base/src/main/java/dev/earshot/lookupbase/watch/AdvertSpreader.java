package dev.earshot.lookupbase.watch;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.lookupbase.channel.MessageType;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.lookupbase.watch.AdvertTable.StoredAdvert;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.toolkit.mesh.Crowd;
import dev.earshot.toolkit.mesh.SuppressedRelay;
import dev.earshot.toolkit.time.SendAlarm;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Sees to it that each neighbour hears of an advert. It multicasts HAVE for a new version, and
 * repeats that reliably to the neighbours that neither asked for it nor announced it themselves.
 *
 * <p>In a {@link Crowd} that would cost too much. There a node multicasts the advert itself, unless
 * it hears others do so, and leaves the losses to {@link AdvertDigests}.
 */
final class AdvertSpreader {
  private static final int HAVE_ITEM_BYTES = 17;
  private static final int ENOUGH_COPIES = 2;
  private static final long RELAY_JITTER_NANOS = MILLISECONDS.toNanos(40);

  private final Context context;
  private final Channels channels;
  private final AdvertDigests digests;
  private final LongFunction<@Nullable StoredAdvert> latest;
  private final SendAlarm announcer;
  private final SuppressedRelay<Long> relay;
  private final Map<StoredAdvert, Set<Link>> uninformed = new HashMap<>();
  private final List<StoredAdvert> toAnnounce = new ArrayList<>();

  /** Takes what finds the latest advert of a run by its token. */
  AdvertSpreader(
      Context context,
      Channels channels,
      AdvertDigests digests,
      LongFunction<@Nullable StoredAdvert> latest) {
    this.context = context;
    this.channels = channels;
    this.digests = digests;
    this.latest = latest;
    announcer = new SendAlarm(context, Priority.NORMAL, this::announce);
    relay = new SuppressedRelay<>(context);
  }

  boolean isToldWithCrowd(Link link) {
    return link.revision() > 0 && Crowd.isCrowded(context);
  }

  /** Tells whether the neighbour may not have heard of some advert yet. */
  boolean isStillToTell(Link link) {
    return uninformed.values().stream().anyMatch(links -> links.contains(link));
  }

  void spread(StoredAdvert stored, Set<Link> holders) {
    stored.delegatedTo = null;
    Set<Link> links = new LinkedHashSet<>(context.links());
    links.removeAll(holders);
    List<Link> crowd = links.stream().filter(this::isToldWithCrowd).toList();
    if (!crowd.isEmpty()) {
      crowd.forEach(digests::confirm);
      crowd.forEach(links::remove);
      boolean isOwn = stored.origin().equals(context.self());
      long delay = isOwn ? 0 : context.random().nextLong(RELAY_JITTER_NANOS);
      multicastSoon(stored, delay, isOwn ? Integer.MAX_VALUE : ENOUGH_COPIES);
      if (links.isEmpty()) {
        return;
      }
    }
    uninformed.put(stored, links);
    toAnnounce.add(stored);
    announcer.within(0);
  }

  void onHeldBy(StoredAdvert stored, Link link) {
    Set<Link> links = uninformed.get(stored);
    if (links != null) {
      links.remove(link);
    }
  }

  /** Learns that a neighbour has sent the version that this node holds. */
  void onCopy(StoredAdvert stored, Link from) {
    onHeldBy(stored, from);
    relay.onCopy(stored.token());
  }

  void onWantedBy(StoredAdvert stored, Link from) {
    onHeldBy(stored, from);
    ByteBuffer message = write(stored);
    if (isToldWithCrowd(from) && message.remaining() <= context.maxFrame()) {
      // Others may lack it too. If this is lost as well, the digests will show it.
      digests.confirm(from);
      multicastSoon(stored, 0, 1);
    } else {
      channels.send(from, message);
    }
  }

  /** Past the bound an advert is left out, as if it were lost. */
  private void multicastSoon(StoredAdvert stored, long delayNanos, int enoughCopies) {
    if (relay.size() < Limits.NODES) {
      relay.schedule(stored.token(), delayNanos, enoughCopies, () -> multicast(stored));
    }
  }

  /** An advert that outgrows a frame is only named, and then fetched by each neighbour. */
  private void multicast(StoredAdvert stored) {
    if (!channels.multicast(write(stored))) {
      writeHaves(List.of(stored), context.maxFrame(), channels::multicast);
    }
  }

  private void announce() {
    List<StoredAdvert> batch = List.copyOf(toAnnounce);
    toAnnounce.clear();
    if (context.links().size() > 1 || batch.stream().anyMatch(this::isNewsToAnyone)) {
      writeHaves(batch, context.maxFrame(), channels::multicast);
    }
    context.after(channels.timeoutNanos(context.links()), () -> repeat(batch));
  }

  private boolean isNewsToAnyone(StoredAdvert stored) {
    return !uninformed.getOrDefault(stored, Set.of()).isEmpty();
  }

  private void repeat(List<StoredAdvert> batch) {
    Map<Link, List<StoredAdvert>> owed = new LinkedHashMap<>();
    for (StoredAdvert stored : batch) {
      Set<Link> links = uninformed.remove(stored);
      if (links != null && stored.equals(latest.apply(stored.token()))) {
        links.forEach(link -> owed.computeIfAbsent(link, unused -> new ArrayList<>()).add(stored));
      }
    }
    owed.forEach(
        (link, adverts) ->
            writeHaves(adverts, Channels.MAX_MESSAGE_BYTES, have -> channels.send(link, have)));
  }

  void writeHaves(List<StoredAdvert> adverts, int maxBytes, Consumer<ByteBuffer> send) {
    for (int next = 0; next < adverts.size(); ) {
      MessageWriter out = new MessageWriter(MessageType.HAVE).int32(channels.neighborhood());
      for (; next < adverts.size() && out.size() + HAVE_ITEM_BYTES <= maxBytes; next++) {
        out.int64(adverts.get(next).token()).varint(adverts.get(next).version);
      }
      send.accept(out.toBuffer());
    }
  }

  private ByteBuffer write(StoredAdvert stored) {
    MessageWriter out = new MessageWriter(MessageType.ADVERT);
    out.varint(stored.version).age(context.nanos() - stored.writtenAt);
    out.varint(stored.signature.exists() ? 1 : 0).signature(stored.signature);
    stored.advert.write(out);
    return out.toBuffer();
  }
}
