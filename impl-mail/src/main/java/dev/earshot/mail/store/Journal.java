package dev.earshot.mail.store;

import dev.earshot.mail.format.Receipt;
import dev.earshot.spi.Folder;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The file of receipts. Its records have one size, so that a damaged one hides no other. */
final class Journal {
  static final String FILE = "earshot.receipts";

  /** The mail is about to go to the listeners. */
  static final int BEGUN = 1;

  /** They have had it. */
  static final int DELIVERED = 2;

  /** It was another node's, and that node has had it. */
  static final int RELAYED = 3;

  private static final int RECORD_BYTES = 48;
  private static final int MAX_BYTES = 1_000_000 * RECORD_BYTES;
  private static final int SLACK_RECORDS = 1_024;

  record Entry(int kind, Receipt receipt, long until, int share) {
    Entry(int kind, HeldReceipt held) {
      this(kind, held.receipt, held.until, held.share);
    }

    byte[] toBytes() {
      FrameWriter out = new FrameWriter(kind).int8(share).int16(0).int64(until);
      return CheckedFile.withChecksum(receipt.write(out));
    }
  }

  private final Disk disk;
  private int records;

  /** These two belong to the disk thread. What could not be written goes with the next record. */
  private final ByteArrayOutputStream unwritten = new ByteArrayOutputStream();

  private long length;

  Journal(Disk disk) {
    this.disk = disk;
  }

  /** Reads the sound records. A bad last one is a write that was cut, and is written over. */
  void load(Folder folder, Consumer<Entry> visitor) throws IOException {
    ByteBuffer file = ByteBuffer.wrap(folder.read(FILE, MAX_BYTES));
    while (file.remaining() >= RECORD_BYTES) {
      try {
        ByteBuffer in = CheckedFile.checked(Wire.slice(file, RECORD_BYTES));
        int kind = Wire.getByte(in);
        int share = Wire.getByte(in);
        long until = CheckedFile.getBounded(in.position(Integer.BYTES));
        visitor.accept(new Entry(kind, Receipt.read(in), until, share));
        length = file.position();
      } catch (MalformedFrameException e) {
        if (file.hasRemaining()) {
          disk.warnOfDamage(FILE, FILE, "Mail whose record is lost may be delivered again.");
        }
      }
    }
    records = (int) (length / RECORD_BYTES);
  }

  void append(Entry entry, Disk.Outcome outcome) {
    records++;
    disk.submit(
        folder -> {
          if (unwritten.size() >= SLACK_RECORDS * RECORD_BYTES) {
            unwritten.reset();
          }
          unwritten.writeBytes(entry.toBytes());
          folder.write(FILE, length, unwritten.toByteArray());
          length += unwritten.size();
          unwritten.reset();
        },
        outcome);
  }

  /** Writes the file anew once most of it is outdated. */
  void compact(int live, Supplier<List<Entry>> snapshot) {
    if (!disk.hasFolder() || records <= 2 * live + SLACK_RECORDS) {
      return;
    }
    records = live;
    List<Entry> entries = snapshot.get();
    disk.submit(folder -> rewrite(folder, entries), Disk.Outcome.IGNORED);
  }

  private void rewrite(Folder folder, List<Entry> entries) throws IOException {
    ByteBuffer all = ByteBuffer.allocate(entries.size() * RECORD_BYTES);
    entries.forEach(entry -> all.put(entry.toBytes()));
    CheckedFile.replace(folder, FILE, all.array());
    length = all.capacity();
  }
}
