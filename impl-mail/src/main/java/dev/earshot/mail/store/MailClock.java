package dev.earshot.mail.store;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.earshot.NodeId;
import dev.earshot.spi.Context;
import dev.earshot.spi.Folder;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.spi.Text;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;

/**
 * The milliseconds by which mail ages. Within a run they follow the monotonic clock, and between
 * runs this node's own wall clock. Its file also gives the folder's version and owner.
 */
public final class MailClock {
  static final String FILE = "earshot.folder";

  private static final int MAGIC = 0x45534d46;
  private static final int MAX_BYTES = 65_536;

  /** A longer gap between runs is taken for a clock that was set, which must not end all mail. */
  private static final long LONGEST_GAP_MILLIS = DAYS.toMillis(180);

  private static final long STEP_MILLIS = MINUTES.toMillis(1);

  /** What a crash may cost a node whose wall clock starts anew at each boot. */
  private static final long SAVE_MILLIS = MINUTES.toMillis(10);

  private final Context context;
  private final Disk disk;
  private final long startNanos;
  private long startMillis;
  private long savedAt;
  private long savedWall;

  MailClock(Context context, Disk disk) {
    this.context = context;
    this.disk = disk;
    startNanos = context.nanos();
  }

  public long millis() {
    return startMillis + NANOSECONDS.toMillis(context.nanos() - startNanos);
  }

  /** Goes on from the time in the file, unless the folder is a later version's or another id's. */
  void load(Folder folder) throws IOException {
    try {
      ByteBuffer in = CheckedFile.checked(ByteBuffer.wrap(folder.read(FILE, MAX_BYTES)));
      Wire.require(in.getInt() == MAGIC, "another kind of file");
      int version = Wire.getByte(in);
      if (version != CheckedFile.VERSION) {
        throw new IllegalStateException(
            "%s has the format %d, and this release reads only %d. Use a newer release."
                .formatted(disk.name(), version, CheckedFile.VERSION));
      }
      long millis = CheckedFile.getBounded(in);
      long gap = context.wall().toEpochMilli() - in.getLong();
      requireOwner(Wire.getId(in));
      startMillis = millis + (gap < 0 || gap > LONGEST_GAP_MILLIS ? 0 : gap);
    } catch (MalformedFrameException | BufferUnderflowException e) {
      disk.warnOfDamage(FILE, FILE, "It is written anew, and mail may outlast its lifetime.");
    }
  }

  private void requireOwner(NodeId owner) {
    if (!owner.equals(context.self().id())) {
      throw new IllegalStateException(
          "%s belongs to the id %s, and this node is %s. Give the node that id, or another folder."
              .formatted(
                  disk.name(), Text.quote(owner.value()), Text.quote(context.self().id().value())));
    }
  }

  /** Learns of a time at which another file was written. */
  void advanceTo(long millis) {
    startMillis += Math.max(0, millis - millis());
  }

  /** Saves the time if the wall clock has stepped, and now and then while there is mail to age. */
  void saveIfDue(boolean hasMail) {
    if (disk.hasFolder()) {
      long passed = millis() - savedAt;
      long step = context.wall().toEpochMilli() - savedWall - passed;
      if (step > STEP_MILLIS || step < -STEP_MILLIS || (hasMail && passed > SAVE_MILLIS)) {
        disk.submit(save(), Disk.Outcome.IGNORED);
      }
    }
  }

  /** Returns the work that saves the present time. */
  Disk.Work save() {
    savedAt = millis();
    savedWall = context.wall().toEpochMilli();
    FrameWriter out = new FrameWriter().int32(MAGIC).int8(CheckedFile.VERSION);
    out.int64(savedAt).int64(savedWall).text(context.self().id().value());
    byte[] bytes = CheckedFile.withChecksum(out);
    return folder -> CheckedFile.replace(folder, FILE, bytes);
  }
}
