package dev.earshot.mail.store;

import dev.earshot.mail.format.Envelope;
import dev.earshot.spi.Folder;
import dev.earshot.spi.MailProtocol.Outgoing;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Keeps each copy in a file of its own, so that damage to one harms no other. */
final class MailFiles {
  private static final int MAGIC = 0x45534d4c;
  private static final String SUFFIX = ".mail";
  private static final int MAX_BYTES = Envelope.MAX_BYTES + 64;

  /** A copy from an earlier run. The posting id counts only if this node is its author. */
  record Loaded(Copy copy, long postingId) {}

  private final Disk disk;
  private final MailClock clock;

  MailFiles(Disk disk, MailClock clock) {
    this.disk = disk;
    this.clock = clock;
  }

  /** Returns the sound copies in their order of arrival, and sets the damaged ones aside. */
  List<Loaded> load(Folder folder, List<String> names) {
    List<Loaded> all = new ArrayList<>();
    for (String name : names) {
      if (name.matches("[0-9a-f]{32}\\.mail")) {
        try {
          all.add(decode(name, folder.read(name, MAX_BYTES)));
        } catch (MalformedFrameException | BufferUnderflowException e) {
          disk.warnOfDamage(SUFFIX, name, "It is renamed to end in .damaged; other mail goes on.");
          disk.attempt(same -> same.rename(name, name + ".damaged"));
        } catch (IOException e) {
          disk.warnOfDamage(SUFFIX, name, "It is left out, since reading it gave " + e + ".");
        }
      }
    }
    all.sort(Comparator.comparingLong(loaded -> loaded.copy().order));
    return all;
  }

  private Loaded decode(String name, byte[] bytes) {
    ByteBuffer in = CheckedFile.checked(ByteBuffer.wrap(bytes));
    Wire.require(in.getInt() == MAGIC && in.get() == CheckedFile.VERSION, "another kind of file");
    long order = CheckedFile.getBounded(in);
    long writtenAt = CheckedFile.getBounded(in);
    long age = CheckedFile.getBounded(in);
    long postingId = in.getLong();
    int share = Math.min(Wire.getByte(in), Copy.FULL_SHARE);
    int extras = Wire.getByte(in);
    int hops = Wire.getByte(in);
    Copy copy = new Copy(new Envelope(Wire.getRest(in)), writtenAt - age, share, hops);
    Wire.require(name.equals(nameOf(copy)), "another mail's name");
    copy.order = order;
    copy.extras = extras;
    clock.advanceTo(writtenAt);
    return new Loaded(copy, postingId);
  }

  /** Writes a new copy. Its author hears of that at once, since the node may be closing. */
  void create(Copy copy, Disk.Outcome outcome) {
    Disk.Work write = writing(copy);
    Outgoing posting = copy.posting;
    disk.submit(
        folder -> {
          try {
            write.run(folder);
          } catch (IOException e) {
            CheckedFile.deleteAfter(e, folder, nameOf(copy));
            throw e;
          }
          if (posting != null) {
            posting.onStored();
          }
        },
        outcome);
  }

  void update(Copy copy) {
    disk.submit(writing(copy), Disk.Outcome.IGNORED);
  }

  Disk.Work deleting(Copy copy) {
    return folder -> folder.delete(nameOf(copy));
  }

  private Disk.Work writing(Copy copy) {
    long now = clock.millis();
    FrameWriter out = new FrameWriter().int32(MAGIC).int8(CheckedFile.VERSION).int64(copy.order);
    out.int64(now).int64(copy.ageAt(now)).int64(copy.posting == null ? 0 : copy.posting.id());
    out.int8(copy.share).int8(copy.extras).int8(copy.hops);
    return folder ->
        CheckedFile.replace(
            folder, nameOf(copy), CheckedFile.withChecksum(out.bytes(copy.envelope.bytes())));
  }

  private static String nameOf(Copy copy) {
    return copy.envelope.id + SUFFIX;
  }
}
