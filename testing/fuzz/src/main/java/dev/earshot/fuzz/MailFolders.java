package dev.earshot.fuzz;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static java.util.Objects.requireNonNull;

import dev.earshot.Earshot;
import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.mail.format.Envelope;
import dev.earshot.sim.Simulation;
import dev.earshot.spi.Folder;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.CRC32C;

/**
 * The files of a mail folder, which a node then starts on and offers to a neighbour.
 *
 * <pre>
 * input = (kind 1 | length 1 | body)...      kinds: 0 the folder's file, 1 a receipt, 2 mail
 * </pre>
 *
 * <p>Each body gets its checksum, unless the kind has its top bit set, and mail gets its right
 * name.
 */
final class MailFolders implements Target {
  private static final int FOLDER = 0;
  private static final int RECEIPT = 1;
  private static final int MAIL = 2;
  private static final int ENVELOPE_AT = 40;

  @Override
  public List<byte[]> seeds() {
    List<byte[]> seeds = new ArrayList<>();
    FrameWriter folder = new FrameWriter().int32(0x45534d46).int8(1).int64(9).int64(0);
    seeds.add(item(FOLDER, folder.text(Line.VICTIM)));
    for (int kind = 1; kind <= 3; kind++) {
      FrameWriter record = new FrameWriter(kind).int8(8).int16(0).int64(60_000);
      seeds.add(item(RECEIPT, record.int64(kind).bytes(new byte[24])));
    }
    for (byte[] envelope :
        List.of(
            MailFrames.envelope(Line.VICTIM, "next"),
            MailFrames.envelope("a", Line.VICTIM),
            MailFrames.envelope("a", "b"))) {
      FrameWriter file = new FrameWriter().int32(0x45534d4c).int8(1).int64(1).int64(9).int64(5);
      seeds.add(item(MAIL, file.int64(7).int8(8).int8(0).int8(1).bytes(envelope)));
    }
    FrameWriter all = new FrameWriter();
    seeds.forEach(all::bytes);
    seeds.add(all.toArray());
    return seeds;
  }

  private static byte[] item(int kind, FrameWriter body) {
    return new FrameWriter(kind).int8(body.size()).bytes(body.toBuffer()).toArray();
  }

  @Override
  public void feed(byte[] input) {
    Simulation sim = Simulation.seeded(1);
    sim.link(Line.VICTIM, "next");
    Earshot.Builder builder = Earshot.builder(Packets.NETWORK).id(Line.VICTIM);
    Earshot victim;
    try {
      victim = MailFrames.start(sim, builder.with(Folder.class, folderOf(input)));
    } catch (IllegalStateException refusal) {
      if (String.valueOf(refusal.getMessage()).startsWith("The mail.folder")) {
        return;
      }
      throw refusal;
    }
    MailFrames.start(sim, Earshot.builder(Packets.NETWORK).id("next"))
        .mail()
        .onMail("t", Message::payload);
    victim.mail().onMail("t", Message::payload);
    victim.mail().post(NodeId.of("next"), "t", new byte[8], ofMinutes(1));
    sim.run(ofSeconds(1));
    victim.close();
  }

  private static Folder folderOf(byte[] input) {
    Files folder = new Files();
    FrameWriter receipts = new FrameWriter();
    for (ByteBuffer in = ByteBuffer.wrap(input); in.remaining() >= 2; ) {
      byte kind = in.get();
      byte[] body = Wire.getBytes(in, Math.min(Wire.getByte(in), in.remaining()));
      byte[] file = kind < 0 ? body : withChecksum(body);
      switch ((kind & 0x7f) % 3) {
        case FOLDER -> folder.byName.put("earshot.folder", file);
        case RECEIPT -> folder.byName.put("earshot.receipts", receipts.bytes(file).toArray());
        default -> folder.byName.put(nameOf(body) + ".mail", file);
      }
    }
    return folder;
  }

  private static byte[] withChecksum(byte[] body) {
    CRC32C crc = new CRC32C();
    crc.update(body);
    return new FrameWriter().bytes(body).int32((int) crc.getValue()).toArray();
  }

  private static String nameOf(byte[] body) {
    try {
      int from = Math.min(ENVELOPE_AT, body.length);
      return new Envelope(Arrays.copyOfRange(body, from, body.length)).id.toString();
    } catch (MalformedFrameException | BufferUnderflowException e) {
      return "0".repeat(32);
    }
  }

  private static final class Files implements Folder {
    final Map<String, byte[]> byName = new TreeMap<>();

    @Override
    public List<String> list() {
      return List.copyOf(byName.keySet());
    }

    @Override
    public byte[] read(String name, int maxBytes) {
      return requireNonNull(byName.get(name));
    }

    /** The node reads only at its start, so what it writes need not be kept. */
    @Override
    public void write(String name, long offset, byte[] bytes) {}

    @Override
    public void rename(String from, String to) {}

    @Override
    public void delete(String name) {}
  }
}
