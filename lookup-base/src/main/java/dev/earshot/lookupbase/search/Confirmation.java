package dev.earshot.lookupbase.search;

import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.LocalIndex.Change;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An origin's word that the answer which the asker holds of it still stands.
 *
 * <pre>
 * confirmations = count, (place, count, entry id (8 bytes)...)...
 * </pre>
 *
 * @param place of that answer's digest among those of the {@link Search}
 * @param withdrawn the ids of the entries that no longer belong to it
 */
record Confirmation(int place, Set<Long> withdrawn) {
  private static final int MAX_WITHDRAWN = 64;

  /** An answer, told as the changes to one that the asker holds. */
  record Difference(Confirmation confirmation, List<Entry> added) {}

  /** Undoes this node's latest changes one by one, until its answer is one that the asker holds. */
  static @Nullable Difference differenceTo(
      Search search, List<Entry> answer, Collection<Change> newestFirst) {
    if (search.held().isEmpty()) {
      return null;
    }
    Set<Long> added = new HashSet<>();
    Set<Long> withdrawn = new LinkedHashSet<>();
    long digest = Entry.digestOf(answer);
    Iterator<Change> changes =
        newestFirst.stream().filter(change -> search.query().matches(change.offer())).iterator();
    while (!search.held().contains(digest)) {
      if (!changes.hasNext()) {
        return null;
      }
      Change change = changes.next();
      digest += change.withdrawn() ? change.id() : -change.id();
      if (!(change.withdrawn() ? added : withdrawn).remove(change.id())) {
        (change.withdrawn() ? withdrawn : added).add(change.id());
      }
    }
    return withdrawn.size() > MAX_WITHDRAWN
        ? null
        : new Difference(
            new Confirmation(search.held().indexOf(digest), withdrawn),
            answer.stream().filter(entry -> added.contains(entry.id())).toList());
  }

  static List<Confirmation> readAll(ByteBuffer in) {
    List<Confirmation> all = new ArrayList<>();
    for (int left = Wire.getVarint(in, Search.MAX_HELD); left > 0; left--) {
      int place = Wire.getVarint(in, Search.MAX_HELD - 1);
      Set<Long> withdrawn = new LinkedHashSet<>();
      for (int ids = Wire.getVarint(in, MAX_WITHDRAWN); ids > 0; ids--) {
        withdrawn.add(in.getLong());
      }
      all.add(new Confirmation(place, withdrawn));
    }
    return all;
  }

  static MessageWriter writeAll(MessageWriter out, List<Confirmation> all) {
    out.varint(all.size());
    for (Confirmation each : all) {
      out.varint(each.place).varint(each.withdrawn.size());
      each.withdrawn.forEach(out::int64);
    }
    return out;
  }
}
