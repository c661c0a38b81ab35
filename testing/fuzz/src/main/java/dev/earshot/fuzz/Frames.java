package dev.earshot.fuzz;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import dev.earshot.lookupbase.channel.MessageType;
import dev.earshot.spi.Hashes;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Frames from a confirmed neighbour, to a node that relays, and has lookups and requests open:
 * every decoder of one choice of providers. The seeds are what that neighbour says when honest.
 *
 * <pre>
 * input = (type 1 | length 2 | body)...      type 0 waits for length milliseconds
 * </pre>
 *
 * <p>A fuzzer could not guess the id of a search, so 0 stands for the victim's latest.
 */
final class Frames implements Target {
  static final int LOOKUP = 0x20;

  private static final int ROUTE = 0x50;
  private static final int ROUTE_REQUEST = 2;
  private static final int THOROUGH_REACH = 3;
  private static final int WAIT = 0;
  private static final int GOODBYE = 7;
  private static final int SEGMENT = 1;
  private static final int ROLL_CALL = 4;
  private static final int VMN = 0x61;
  private static final int CARRIED_ASK = 5;
  private static final int SHARED_LOOKUP_TYPES = 32;
  private static final int MENDING_ADVERT = 42;
  private static final int LAST_REPAIR_TYPE = 47;
  private static final int NUMBERED = 2;
  private static final int MAX_BODY = 1_175;
  private static final long MAX_WAIT_MILLIS = 20_000;

  private final Map<String, String> settings;
  private @Nullable Conversation current;

  Frames(Map<String, String> settings) {
    this.settings = settings;
  }

  @Override
  public List<byte[]> seeds() {
    Line line = new Line(settings);
    var start = line.sim.now();
    List<byte[]> frames = new ArrayList<>();
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    long[] waited = {0};
    line.sim.tap(
        (from, datagram) -> {
          if (from.equals(Line.ROGUE)) {
            long now = Duration.between(start, line.sim.now()).toMillis() + 1;
            all.writeBytes(item(WAIT, (int) (now - waited[0]), new byte[0]));
            waited[0] = now;
            Packets.forEachFrame(
                datagram,
                (type, body) -> {
                  frames.add(item(type, body.length, body));
                  all.writeBytes(frames.get(frames.size() - 1));
                  frames.addAll(messagesOfSegment(type, ByteBuffer.wrap(body)));
                });
          }
        });
    line.letTheRogueBehave();
    frames.removeIf(frame -> frame[0] == GOODBYE);
    int lookup =
        frames.stream().filter(frame -> (frame[0] & 0xf0) == LOOKUP).findFirst().orElseThrow()[0];
    frames.addAll(searchMessages(lookup));
    if (lookup != LOOKUP) {
      frames.add(repairMessages(lookup));
    }
    if ("vmn".equals(settings.get("neighbors"))) {
      frames.add(carriedAsk());
    }
    frames.add(thoroughRouteRequest());
    frames.add(all.toByteArray());
    return frames;
  }

  /** An honest neighbour asks for carried plans only after a loss, which the seeds may not have. */
  private static byte[] carriedAsk() {
    byte[] ask =
        new FrameWriter(CARRIED_ASK).int64(Long.MIN_VALUE).int64(Long.MAX_VALUE).int32(0).toArray();
    return item(VMN, ask.length, ask);
  }

  /**
   * A lookup channel reads each segment once, so changes to one would mostly go unread. Its
   * messages also count as frames by themselves.
   */
  private static List<byte[]> messagesOfSegment(int type, ByteBuffer frame) {
    List<byte[]> messages = new ArrayList<>();
    if ((type & ~0x0f) == LOOKUP && Wire.getByte(frame) <= SEGMENT) {
      Wire.getVarlong(frame);
      Wire.getVarlong(frame);
      frame.getShort();
      while (frame.hasRemaining()) {
        byte[] message = Wire.getBytes(frame, Wire.getVarint(frame, MAX_BODY));
        messages.add(item(type, message.length, message));
      }
    }
    return messages;
  }

  /**
   * Some lookup messages take a crowd or movement, so the rogue never says them. These seeds give
   * each type the fields of a coverage, as a start for mutations towards a roll call.
   */
  private static List<byte[]> searchMessages(int wireId) {
    List<byte[]> seeds = new ArrayList<>();
    for (int type = 0; type < SHARED_LOOKUP_TYPES; type++) {
      FrameWriter message = new FrameWriter(type).int64(0);
      seeds.add(item(wireId, withRollCall(message)));
    }
    byte[] wrongSum =
        item(wireId, new FrameWriter(MessageType.END).int64(0).varint(0).varint(0).int32(1));
    byte[] end = item(wireId, withRollCall(new FrameWriter(MessageType.END).int64(0).varint(0)));
    byte[] pause = item(WAIT, 1_000, new byte[0]);
    FrameWriter whole = new FrameWriter().bytes(item(WAIT, 10, new byte[0])).bytes(wrongSum);
    for (int attempt = 0; attempt < 2; attempt++) {
      whole.bytes(pause).bytes(seeds.get(MessageType.ROLL)).bytes(end);
    }
    seeds.addAll(List.of(wrongSum, end, whole.toArray()));
    return seeds;
  }

  /**
   * Three nodes are too few for a tree that is repaired. In this seed the rogue advertises a tree
   * of 100, which the victim joins as a guest, and then says each message of a repair.
   */
  private static byte[] repairMessages(int wireId) {
    FrameWriter advert = new FrameWriter(MENDING_ADVERT).varint(1_000).varint(NUMBERED);
    advert.varint(9).int64(42).varint(1).int64(42).varint(3).varint(2).varint(3).varint(100);
    FrameWriter whole = new FrameWriter().bytes(item(wireId, advert));
    int tag = (int) Hashes.of(9, 42);
    for (int type = LAST_REPAIR_TYPE; type > MENDING_ADVERT; type--) {
      whole.bytes(item(WAIT, 50, new byte[0]));
      whole.bytes(item(wireId, new FrameWriter(type).int32(tag).int32(0x00_03_03_02)));
    }
    return whole.toArray();
  }

  /** Only a ping over three hops or more sends one, and the line is too short for that. */
  private static byte[] thoroughRouteRequest() {
    FrameWriter request = new FrameWriter(ROUTE_REQUEST).int64(Hashes.of(Line.ROGUE));
    request.int32(1).int32(1).int16(0).int8(THOROUGH_REACH).int8(0x80 + THOROUGH_REACH);
    return item(ROUTE, request.int64(Hashes.of("behind")));
  }

  private static FrameWriter withRollCall(FrameWriter message) {
    return message.varint(ROLL_CALL).int32(0).varint(1).int32(1).varint(1).int32(2);
  }

  @Override
  public void feed(byte[] input) {
    Conversation whole = new Conversation();
    whole.say(input, MAX_WAIT_MILLIS);
    whole.end();
  }

  /** Starting three nodes takes a hundred times as long as a frame, so inputs share them. */
  @Override
  public void feedNext(byte[] input) {
    Conversation last = current;
    boolean fresh = last == null || last.ended;
    Conversation next = last == null || fresh ? new Conversation() : last;
    current = next;
    next.say(input, fresh ? MAX_WAIT_MILLIS : 100);
    next.say(item(WAIT, 10, new byte[0]), 10);
    if (next.waited >= 4_000 || !next.line.rogueHasALink()) {
      next.end();
    }
  }

  @Override
  public byte[] standalone(byte[] last) {
    return current == null ? last : current.said.toByteArray();
  }

  private final class Conversation {
    final Line line = new Line(settings);
    final ByteArrayOutputStream said = new ByteArrayOutputStream();
    int counter = 1_000;
    long waited;
    boolean ended;

    Conversation() {
      line.sim.crash(Line.ROGUE);
    }

    void say(byte[] input, long patience) {
      long until = Math.min(MAX_WAIT_MILLIS, waited + patience);
      for (ByteBuffer in = ByteBuffer.wrap(input); in.remaining() >= 3; ) {
        int type = Wire.getByte(in);
        int length = in.getChar();
        if (type == WAIT) {
          int millis = (int) Math.min(length, until - waited);
          said.writeBytes(item(WAIT, millis, new byte[0]));
          waited += millis;
          line.sim.run(ofMillis(millis));
        } else {
          send(type, Wire.getBytes(in, Math.min(length, Math.min(MAX_BODY, in.remaining()))));
        }
      }
    }

    void end() {
      ended = true;
      line.sim.run(ofSeconds(6));
      line.askEverything();
    }

    private void send(int type, byte[] body) {
      said.writeBytes(item(type, body.length, body));
      ByteBuffer fields = ByteBuffer.wrap(body);
      if ((type & ~0x0f) == LOOKUP && body.length > Long.BYTES && fields.getLong(1) == 0) {
        fields.putLong(1, line.victimsSearch);
      }
      ByteBuffer out = ByteBuffer.allocate(Packets.HEADER + 3 + body.length);
      out.putShort((short) 0xea10).putInt(0).putLong(line.roguesRun).putInt(counter++);
      Wire.putVarint(out.put((byte) type), body.length);
      line.sim.inject(Line.ROGUE, Line.VICTIM, Packets.tagged(out.put(body).flip()));
    }
  }

  private static byte[] item(int type, FrameWriter body) {
    return item(type, body.size(), body.toArray());
  }

  private static byte[] item(int type, int length, byte[] body) {
    return ByteBuffer.allocate(3 + body.length)
        .put((byte) type)
        .putChar((char) length)
        .put(body)
        .array();
  }
}
