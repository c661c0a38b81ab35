package dev.earshot.mail.exchange;

import dev.earshot.toolkit.wire.Ranges;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.TreeMap;

/** What has arrived of one piece of mail. Parts have any size, since that follows the channel. */
final class Parts {
  /** Twice what the largest mail takes in the smallest frames. */
  private static final int MAX_PARTS = 1_024;

  private final TreeMap<Integer, byte[]> byOffset = new TreeMap<>();

  /** Keeps a part unless it overlaps another. The next poll then names just what is missing. */
  void add(int offset, byte[] bytes) {
    Map.Entry<Integer, byte[]> last = byOffset.lowerEntry(offset + bytes.length);
    if (byOffset.size() < MAX_PARTS && (last == null || endOf(last) <= offset)) {
      byOffset.put(offset, bytes);
    }
  }

  /** Returns what is missing of that many bytes, and drops any part beyond them. */
  Ranges missing(int size) {
    byOffset.entrySet().removeIf(part -> endOf(part) > size);
    Ranges missing = new Ranges();
    int end = 0;
    for (Map.Entry<Integer, byte[]> part : byOffset.entrySet()) {
      missing.add(end, part.getKey());
      end = endOf(part);
    }
    missing.add(end, size);
    return missing;
  }

  byte[] join(int size) {
    ByteBuffer whole = ByteBuffer.allocate(size);
    byOffset.values().forEach(whole::put);
    return whole.array();
  }

  private static int endOf(Map.Entry<Integer, byte[]> part) {
    return part.getKey() + part.getValue().length;
  }
}
