package dev.earshot.lookupbase.watch;

import dev.earshot.lookupbase.channel.Channels;
import dev.earshot.lookupbase.channel.MessageType;
import dev.earshot.lookupbase.index.MessageReader;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.lookupbase.index.Signature;
import dev.earshot.lookupbase.watch.AdvertTable.StoredAdvert;
import dev.earshot.lookupbase.watch.WantedAdverts.Wanted;
import dev.earshot.spi.Context;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Link;
import dev.earshot.spi.Signatures;
import dev.earshot.spi.Signatures.Purpose;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Brings every advert to every node, and is silent while nothing changes.
 *
 * <p>{@link AdvertSpreader} tells the neighbours of each new version. On a new link the two ends
 * compare digests of their advert tables.
 *
 * <p>A node that hears of a version from a neighbour with the very same neighbours, as on one LAN,
 * leaves the telling to that one. It takes over if it loses that neighbour, or is sent a digest by
 * it. So a node that loses a link with adverts still to send or fetch sends a digest on all its
 * other links.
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

  private final Context context;
  private final Channels channels;
  private final AdvertTable table;
  private final Runnable onChange;
  private final AdvertSpreader spreader;
  private final AdvertDigests digests;
  private final Context.Counter received;
  private final WantedAdverts wanted;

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
    wanted = new WantedAdverts(context, channels);
    digests = new AdvertDigests(context, this::digest, this::compareIfIdle);
    spreader = new AdvertSpreader(context, channels, digests, this::find);
    received = context.counter("lookup.bulletins");
  }

  /** Spreads this node's advert, unless it says what the last one did. */
  void publish(WatchAdvert advert) {
    if (!advert.equals(ownAdvert())) {
      context.announceRun();
      long version = own == null ? 1 : own.version + 1;
      own = new StoredAdvert(context, advert, version, sign(advert, version), context.nanos(), 0);
      onTableChanged();
      spreader.spread(own, Set.of());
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
    if (spreader.isToldWithCrowd(link)) {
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

  private void onTableChanged() {
    digest = null;
    digests.onChange();
  }

  /** Sees to it that what the link should have carried takes another way. */
  public void onLinkDown(Link link, boolean lostMessages) {
    digests.forget(link);
    latestLists.remove(link);
    takeOverFrom(link);
    boolean untold = lostMessages || spreader.isStillToTell(link);
    if (wanted.wasLastHolder(link) || (untold && !live().isEmpty())) {
      context.links().forEach(this::compareSoon);
    }
  }

  void checkPresence() {
    digest = null;
    table.checkPresence().forEach(stored -> spreader.spread(stored, Set.of()));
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
      spreader.onHeldBy(held, from);
    }
  }

  private void onWant(Link from, long token) {
    StoredAdvert stored = find(token);
    if (stored != null) {
      spreader.onWantedBy(stored, from);
    }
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
      spreader.onCopy(held, from);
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
    spreader.spread(stored, holders);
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
      spreader.writeHaves(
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
        spreader.spread(stored, Set.of(delegate));
      }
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
