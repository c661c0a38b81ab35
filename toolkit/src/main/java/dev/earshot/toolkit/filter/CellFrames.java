package dev.earshot.toolkit.filter;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Priority;
import java.nio.ByteBuffer;

/** What presence protocols do alike with batches of cells. */
public final class CellFrames {
  private CellFrames() {}

  /**
   * Multicasts the batch in one frame or more, each after a copy of the header. What a full queue
   * refuses is dropped, as loss on the air would drop it.
   */
  public static void multicast(Context context, ByteBuffer header, CellBatch batch) {
    int next = 0;
    do {
      ByteBuffer frame =
          ByteBuffer.allocate(batch.roomFor(next, header.remaining(), context.maxFrame()));
      next = batch.write(next, frame.put(header.duplicate()));
      if (!context.multicast(frame.flip(), Priority.CONTROL)) {
        return;
      }
    } while (next < batch.size());
  }

  /** Returns a batch in which each of these sorted cells has the value 0. */
  public static CellBatch zeros(int[] cells) {
    return new CellBatch(cells, new byte[cells.length]);
  }

  /** Says, once, that a filter had to leave cells out. */
  public static void warnFull(Context context) {
    context.warnOnce(
        "full",
        "The presence filter holds its limit of %d cells; further nodes count as absent."
            .formatted(SparseFilter.CAPACITY));
  }
}
