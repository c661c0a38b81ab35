package dev.earshot.lookupbase.watch;

import dev.earshot.Offer;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.MessageReader;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.LookupProtocol;
import dev.earshot.spi.Origin;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What one node tells all others for the sake of watches: the keys that it watches, and what it
 * offers under the keys that others watch. Keys are given by their hashes.
 *
 * <pre>
 * advert   = origin, count, key (8 bytes)..., count, section..., [digest (8 bytes) for other keys]
 * section  = key (8 bytes), 0, digest (8 bytes)  |  key (8 bytes), count + 1, offer...
 * </pre>
 *
 * <p>A section without its offers may be followed by the latest changes to them, newest first. Each
 * is a section of its own under {@link #changeKey}, which a node of revision 0 passes on unread. It
 * holds the offer that was published, or as its digest the negated id of the one that was
 * withdrawn.
 *
 * @param origin whose it is
 * @param watched the keys of its watches
 * @param sections by key; for a watched key without one, the node has nothing
 * @param rest stands in for all sections, if they would be too many
 */
record WatchAdvert(
    Origin origin, List<Long> watched, Map<Long, Section> sections, @Nullable Section rest) {
  static final int MAX_SECTIONS = 2_048;

  /** The room for offers. Under a key whose offers do not fit, watchers search for them. */
  static final int OFFER_BYTES = 8 << 10;

  /**
   * A node's offers under one key.
   *
   * @param digest changes when they do; it is the sum of their ids
   * @param offers all of them, or null if they must be searched for
   */
  record Section(long digest, @Nullable List<Offer> offers) {}

  static WatchAdvert empty(Origin origin) {
    return new WatchAdvert(origin, List.of(), Map.of(), null);
  }

  static long changeKey(long key, int newerChanges) {
    return Hashes.of(key, newerChanges);
  }

  /** Returns the latest changes under the key, oldest first. */
  List<Section> changes(long key) {
    List<Section> changes = new ArrayList<>();
    for (Section next; (next = sections.get(changeKey(key, changes.size()))) != null; ) {
      changes.add(next);
    }
    Collections.reverse(changes);
    return changes;
  }

  /** Tells whether those changes reach back to when the key had that digest. */
  boolean hasChangesSince(long key, long digest) {
    Section section = sections.get(key);
    if (section == null) {
      return false;
    }
    List<Section> changes = changes(key);
    long earlier = section.digest();
    for (int i = changes.size() - 1; i >= 0 && earlier != digest; i--) {
      earlier -= changes.get(i).digest();
    }
    return earlier == digest;
  }

  @Nullable Section section(long key) {
    return rest != null ? rest : sections.get(key);
  }

  /** Returns what the origin signs of this advert in that version. */
  ByteBuffer signedContent(long version) {
    MessageWriter out = new MessageWriter().varint(version);
    write(out);
    return out.toBuffer();
  }

  void write(MessageWriter out) {
    out.origin(origin).varint(watched.size());
    watched.forEach(out::int64);
    out.varint(sections.size());
    sections.forEach(
        (key, section) -> {
          List<Offer> offers = section.offers();
          if (offers == null) {
            out.int64(key).varint(0).int64(section.digest());
          } else {
            out.int64(key).varint(offers.size() + 1);
            offers.forEach(out::offer);
          }
        });
    if (rest != null) {
      out.int64(rest.digest());
    }
  }

  static WatchAdvert read(ByteBuffer in) {
    Origin origin = Wire.getOrigin(in);
    List<Long> watched = new ArrayList<>();
    for (int left = Wire.getVarint(in, LookupProtocol.WATCHED_KEYS); left > 0; left--) {
      watched.add(in.getLong());
    }
    Map<Long, Section> sections = new LinkedHashMap<>();
    for (int left = Wire.getVarint(in, MAX_SECTIONS); left > 0; left--) {
      sections.put(in.getLong(), readSection(origin, in));
    }
    return new WatchAdvert(
        origin, watched, sections, in.hasRemaining() ? new Section(in.getLong(), null) : null);
  }

  private static Section readSection(Origin origin, ByteBuffer in) {
    int count = Wire.getVarint(in, OFFER_BYTES) - 1;
    if (count < 0) {
      return new Section(in.getLong(), null);
    }
    List<Offer> offers = new ArrayList<>();
    while (offers.size() < count) {
      offers.add(MessageReader.offer(in));
    }
    return new Section(offers.stream().mapToLong(offer -> Entry.idOf(origin, offer)).sum(), offers);
  }
}
