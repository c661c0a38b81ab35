package dev.earshot.lookupbase.watch;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.lookupbase.channel.MessageType;
import dev.earshot.lookupbase.index.MessageReader;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.lookupbase.index.Signature;
import dev.earshot.lookupbase.watch.AdvertTable.StoredAdvert;
import dev.earshot.lookupbase.watch.WantedAdverts.Wanted;
import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.spi.Signatures;
import dev.earshot.spi.Signatures.Purpose;
import dev.earshot.toolkit.mesh.Crowd;
import dev.earshot.toolkit.mesh.SuppressedRelay;
import dev.earshot.toolkit.time.SendAlarm;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Brings every advert to every node, and is silent while nothing changes.
 *
 * <p>Each node sees to it that each neighbour hears of each live advert that it holds. It
 * multicasts HAVE for a new version, and repeats that reliably to the neighbours that neither asked
 * for it nor announced it themselves. On a new link the two ends compare digests of their advert
 * tables.
 *
 * <p>A node that hears of a version from a neighbour with the very same neighbours, as on one LAN,
 * leaves the telling to that one. It takes over if it loses that neighbour, or is sent a digest by
 * it. So a node that loses a link with adverts still to send or fetch sends a digest on all its
 * other links.
 *
 * <p>In a {@link Crowd} all that would cost too much. There a node multicasts the advert itself,
 * unless it hears others do so, and leaves the losses to {@link AdvertDigests}.
 *
 * <pre>
 * HAVE     = neighbourhood (4 bytes), (run token (8 bytes), version)...
 * WANT     = run token (8 bytes)
 * ADVERT   = version, age, 0 or else 1 and the signature of version and advert, advert
 * DIGEST   = 1 to ask for the other's in return or else 0, digest (8 bytes)
 * GONE     = [signature]; where no presence runs, a closing node so has its advert emptied
 * </pre>
 */
public final class AdvertSync {
  private static final long LAST_VERSION = Long.MAX_VALUE;
  private static final int HAVE_ITEM_BYTES = 17;
  private static final int ENOUGH_COPIES = 2;
  private static final long RELAY_JITTER_NANOS = MILLISECONDS.toNanos(40);

  private final Context context;
  private final Channels channels;
  private final AdvertTable table;
  private final Runnable onChange;
  private final SendAlarm announcer;
  private final SuppressedRelay<Long> relay;
  private final AdvertDigests digests;
  private final Context.Counter received;
  private final WantedAdverts wanted;
  private final Map<StoredAdvert, Set<Link>> uninformed = new HashMap<>();
  private final List<StoredAdvert> toAnnounce = new ArrayList<>();

  /**
   * Stands for the last list of all adverts for each neighbour, which makes earlier ones needless.
   */
  private final Map<Link, Object> latestLists = new HashMap<>();

  private @Nullable StoredAdvert own;
  private @Nullable Long digest;

  AdvertSync(Context context, Channels channels, AdvertTable table, Runnable onChange) {
    this.context = context;
    this.channels = channels;
    this.table = table;
    this.onChange = onChange;
    announcer = new SendAlarm(context, Priority.NORMAL, this::announce);
    wanted = new WantedAdverts(context, channels);
    relay = new SuppressedRelay<>(context);
    digests = new AdvertDigests(context, this::digest, this::compareIfIdle);
    received = context.counter("lookup.bulletins");
  }

  /** Spreads this node's advert, unless it says what the last one did. */
  void publish(WatchAdvert advert) {
    if (!advert.equals(ownAdvert())) {
      context.announceRun();
      long version = own == null ? 1 : own.version + 1;
      own = new StoredAdvert(context, advert, version, sign(advert, version), context.nanos(), 0);
      onTableChanged();
      spread(own, Set.of());
    }
  }

  WatchAdvert ownAdvert() {
    return own == null ? WatchAdvert.empty(context.self()) : own.advert;
  }

  public void onMessage(Link from, int type, ByteBuffer body) {
    switch (type) {
      case MessageType.HAVE -> {
        int neighborhood = body.getInt();
        while (body.hasRemaining()) {
          onHave(from, neighborhood, body.getLong(), Wire.getVarlong(body));
        }
      }
      case MessageType.WANT -> onWant(from, body.getLong());
      case MessageType.ADVERT -> onAdvert(from, body);
      case MessageType.DIGEST -> onDigest(from, Wire.getVarint(body, 1) == 1, body.getLong());
      default -> onGone(from, body);
    }
  }

  /** Has the two advert tables compared, for a neighbour that may have missed anything. */
  public void compareWith(Link link) {
    table.adverts().forEach(stored -> stored.withheld |= !stored.live);
    if (!live().isEmpty()) {
      compareSoon(link);
    }
  }

  public void writeBeacon(ByteBuffer out) {
    digests.writeBeacon(out);
  }

  public void onBeacon(Link from, ByteBuffer part) {
    digests.onBeacon(from, part);
  }

  private void compareSoon(Link link) {
    if (isToldWithCrowd(link)) {
      digests.confirm(link);
    } else {
      sendDigest(link, true);
    }
  }

  /** Behind a backlog two tables differ anyway, and comparing them would add to it. */
  private void compareIfIdle(Link link) {
    if (channels.isIdle(link) && !wanted.areManyOnTheWay()) {
      sendDigest(link, true);
    }
  }

  private boolean isToldWithCrowd(Link link) {
    return link.revision() > 0 && Crowd.isCrowded(context);
  }

  private void onTableChanged() {
    digest = null;
    digests.onChange();
  }

  /** Sees to it that what the link should have carried takes another way. */
  public void onLinkDown(Link link, boolean lostMessages) {
    digests.forget(link);
    latestLists.remove(link);
    takeOverFrom(link);
    boolean untold = lostMessages || uninformed.values().stream().anyMatch(l -> l.contains(link));
    if (wanted.wasLastHolder(link) || (untold && !live().isEmpty())) {
      context.links().forEach(this::compareSoon);
    }
  }

  void checkPresence() {
    digest = null;
    table.checkPresence().forEach(stored -> spread(stored, Set.of()));
    wanted.removeExpired();
  }

  public void onClose() {
    if (own != null && !context.hasPresence()) {
      Signature signature = sign(WatchAdvert.empty(context.self()), LAST_VERSION);
      channels.multicast(new MessageWriter(MessageType.GONE).signature(signature).toBuffer());
    }
  }

  private void onHave(Link from, int neighborhood, long token, long version) {
    StoredAdvert held = find(token);
    if (held == null || held.version < version) {
      wanted.add(from, neighborhood, token, version);
    } else if (held.version == version) {
      informed(held, from);
    }
  }

  private void onWant(Link from, long token) {
    StoredAdvert stored = find(token);
    if (stored != null) {
      informed(stored, from);
      ByteBuffer message = write(stored);
      if (isToldWithCrowd(from) && message.remaining() <= context.maxFrame()) {
        // Others may lack it too. If this is lost as well, the digests will show it.
        digests.confirm(from);
        multicastSoon(stored, 0, 1);
      } else {
        channels.send(from, message);
      }
    }
  }

  private ByteBuffer write(StoredAdvert stored) {
    MessageWriter out = new MessageWriter(MessageType.ADVERT);
    out.varint(stored.version).age(context.nanos() - stored.writtenAt);
    out.varint(stored.signature.exists() ? 1 : 0).signature(stored.signature);
    stored.advert.write(out);
    return out.toBuffer();
  }

  private void onAdvert(Link from, ByteBuffer body) {
    int bytes = body.remaining();
    long version = Wire.getVarlong(body);
    long written = context.nanos() - MessageReader.age(body);
    Signature signature = Wire.getVarint(body, 1) == 0 ? Signature.NONE : Signature.read(body);
    accept(
        from,
        new StoredAdvert(context, WatchAdvert.read(body), version, signature, written, bytes));
  }

  private void onGone(Link from, ByteBuffer body) {
    StoredAdvert last = table.get(from.runToken());
    if (last != null) {
      Signature signature = body.hasRemaining() ? Signature.read(body) : Signature.NONE;
      WatchAdvert empty = WatchAdvert.empty(last.origin());
      accept(from, new StoredAdvert(context, empty, LAST_VERSION, signature, last.writtenAt, 0));
    }
  }

  private Signature sign(WatchAdvert advert, long version) {
    return Signature.own(context, Purpose.BULLETIN, () -> advert.signedContent(version));
  }

  /** One that there was no time to check is fetched again once there is. */
  private boolean isAdmitted(Link from, StoredAdvert stored) {
    Signatures signatures = context.signatures();
    long skipped = signatures.skippedChecks();
    if (stored.signature.admits(
        context,
        stored.origin().id(),
        Purpose.BULLETIN,
        () -> stored.advert.signedContent(stored.version))) {
      return true;
    }
    wanted.onForged(stored);
    if (signatures.skippedChecks() != skipped) {
      wanted.add(from, 0, stored.token(), stored.version);
    }
    return false;
  }

  private void accept(Link from, StoredAdvert stored) {
    StoredAdvert held = find(stored.token());
    if (held != null && held.version == stored.version) {
      informed(held, from);
      relay.onCopy(stored.token());
    }
    if (stored.origin().equals(context.self())
        || (held != null && !supersedes(stored, held))
        || !isAdmitted(from, stored)) {
      return;
    }
    received.increment();
    table.put(stored);
    onTableChanged();
    onChange.run();
    Set<Link> holders = new HashSet<>(Set.of(from));
    Wanted want = wanted.onArrived(stored);
    if (want != null) {
      stored.delegatedTo = want.delegate();
      if (stored.delegatedTo != null) {
        return;
      }
      holders.addAll(want.holders);
    }
    spread(stored, holders);
  }

  /** Anyone can choose a run that has another's token. That must not displace a verified one. */
  private boolean supersedes(StoredAdvert stored, StoredAdvert held) {
    return held.origin().equals(stored.origin())
        ? stored.version > held.version
        : !context.signatures().verifies(held.origin().id())
            && context.signatures().verifies(stored.origin().id());
  }

  private void onDigest(Link from, boolean asksBack, long digest) {
    if (asksBack) {
      takeOverFrom(from);
      wanted.delegateNothing();
    }
    if (digest != digest()) {
      Object list = new Object();
      latestLists.put(from, list);
      writeHaves(
          live(),
          Channels.MAX_MESSAGE_BYTES,
          have -> channels.send(from, have, () -> list.equals(latestLists.get(from))));
      if (asksBack) {
        sendDigest(from, false);
      }
    }
  }

  private void takeOverFrom(Link delegate) {
    for (StoredAdvert stored : table.adverts()) {
      if (delegate.equals(stored.delegatedTo)) {
        spread(stored, Set.of(delegate));
      }
    }
  }

  private void spread(StoredAdvert stored, Set<Link> holders) {
    stored.delegatedTo = null;
    Set<Link> links = new LinkedHashSet<>(context.links());
    links.removeAll(holders);
    List<Link> crowd = links.stream().filter(this::isToldWithCrowd).toList();
    if (!crowd.isEmpty()) {
      crowd.forEach(digests::confirm);
      crowd.forEach(links::remove);
      boolean isOwn = stored.equals(own);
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

  private void informed(StoredAdvert stored, Link link) {
    Set<Link> links = uninformed.get(stored);
    if (links != null) {
      links.remove(link);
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
      if (links != null && stored.equals(find(stored.token()))) {
        links.forEach(link -> owed.computeIfAbsent(link, unused -> new ArrayList<>()).add(stored));
      }
    }
    owed.forEach(
        (link, adverts) ->
            writeHaves(adverts, Channels.MAX_MESSAGE_BYTES, have -> channels.send(link, have)));
  }

  private void writeHaves(List<StoredAdvert> adverts, int maxBytes, Consumer<ByteBuffer> send) {
    for (int next = 0; next < adverts.size(); ) {
      MessageWriter out = new MessageWriter(MessageType.HAVE).int32(channels.neighborhood());
      for (; next < adverts.size() && out.size() + HAVE_ITEM_BYTES <= maxBytes; next++) {
        out.int64(adverts.get(next).token()).varint(adverts.get(next).version);
      }
      send.accept(out.toBuffer());
    }
  }

  private void sendDigest(Link to, boolean askBack) {
    channels.send(
        to,
        new MessageWriter(MessageType.DIGEST).varint(askBack ? 1 : 0).int64(digest()).toBuffer());
  }

  private long digest() {
    if (digest == null) {
      digest = live().stream().mapToLong(stored -> Hashes.of(stored.token(), stored.version)).sum();
    }
    return digest;
  }

  private List<StoredAdvert> live() {
    List<StoredAdvert> live = new ArrayList<>(table.adverts());
    live.removeIf(stored -> !stored.live);
    if (own != null) {
      live.add(own);
    }
    return live;
  }

  private @Nullable StoredAdvert find(long token) {
    return token == context.self().token() ? own : table.get(token);
  }
}
