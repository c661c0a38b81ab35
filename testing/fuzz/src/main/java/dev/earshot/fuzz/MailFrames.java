package dev.earshot.fuzz;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static java.util.Objects.requireNonNull;

import dev.earshot.Earshot;
import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.mail.format.Bits128;
import dev.earshot.mail.format.Content;
import dev.earshot.mail.format.Envelope;
import dev.earshot.sim.Simulation;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.MailProtocol;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.spi.Provider;
import dev.earshot.toolkit.wire.FrameWriter;
import dev.earshot.toolkit.wire.Wire;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Mail's frames from a neighbour, over the link and by a route, to a node that has mail of its own.
 *
 * <pre>
 * input = (way 1 | length 1 | body)...      ways: 0 link, 1 route, 2 the body is an envelope
 * </pre>
 *
 * <p>A fuzzer could guess no hash or serial. So an envelope is handed over under its right key, and
 * a reply gets the serial of the victim's last request.
 */
final class MailFrames implements Target {
  private static final int LINK = 0;
  private static final int ROUTE = 1;
  private static final int ENVELOPE = 2;
  private static final int OFFER = 0;
  private static final int ANSWER = 1;
  private static final int PART = 2;
  private static final int POLL = 3;
  private static final int PROGRESS = 4;
  private static final int RECEIPTS = 5;
  private static final int AGAIN = 6;
  private static final int MAX_ITEMS = 64;
  private static final Bits128 SECRET = new Bits128(1, 2);

  /** Returns unsealed mail on the topic "t". */
  static byte[] envelope(String author, String reader) {
    byte[] header =
        Envelope.header(Envelope.PLAIN, NodeId.of(author), NodeId.of(reader), 60_000, SECRET);
    byte[] content = new Content(SECRET, 7, "t", new byte[4]).toBytes();
    return new FrameWriter().bytes(header).bytes(content).toArray();
  }

  /** Starts a node that runs mail and what mail needs. */
  static Earshot start(Simulation sim, Earshot.Builder builder) {
    List.of("lookup", "status", "broadcast", "neighbors")
        .forEach(kind -> builder.set(kind, "none"));
    return sim.start(builder.set("mail.quota", "2000"));
  }

  @Override
  public List<byte[]> seeds() {
    Envelope carried = new Envelope(envelope("a", "b"));
    List<byte[]> seeds = new ArrayList<>();
    for (int way : List.of(LINK, ROUTE)) {
      seeds.add(item(way, new FrameWriter(ANSWER).int16(0).int8(9).int8(0).int16(0x0203)));
      seeds.add(item(way, new FrameWriter(PROGRESS).int8(0).int8(2).varint(4).varint(9)));
      seeds.add(item(way, new FrameWriter(PROGRESS).int8(0).int8(4)));
      FrameWriter offer = new FrameWriter(OFFER).int8(1).int32(0).int64(carried.key());
      seeds.add(item(way, offer.int32(0).int8(0)));
      seeds.add(item(way, new FrameWriter(AGAIN).int8(4)));
      seeds.add(item(way, new FrameWriter(PART).int64(5).varint(3).int32(0)));
      seeds.add(item(way, new FrameWriter(POLL).int8(2).int64(5).varint(7).int16(0).varint(0)));
    }
    seeds.add(item(ENVELOPE, new FrameWriter().bytes(carried.bytes())));
    seeds.add(item(ENVELOPE, new FrameWriter().bytes(envelope("a", Line.VICTIM))));
    FrameWriter receipts = carried.receipt(SECRET).write(new FrameWriter(RECEIPTS).int8(3));
    seeds.add(item(LINK, receipts.int8(8).int32(60)));
    FrameWriter all = new FrameWriter();
    seeds.forEach(all::bytes);
    seeds.add(all.toArray());
    return seeds;
  }

  private static byte[] item(int way, FrameWriter body) {
    return new FrameWriter(way).int8(body.size()).bytes(body.toBuffer()).toArray();
  }

  @Override
  public void feed(byte[] input) {
    Simulation sim = Simulation.seeded(1);
    sim.link(Line.ROGUE, Line.VICTIM);
    Rogue rogue = new Rogue();
    start(sim, Earshot.builder(Packets.NETWORK).id(Line.ROGUE).with(Provider.class, rogue));
    Earshot victim = start(sim, Earshot.builder(Packets.NETWORK).id(Line.VICTIM));
    victim.mail().onMail("t", Message::payload);
    victim.mail().post(NodeId.of(Line.ROGUE), "t", new byte[8], ofMinutes(1));
    victim.mail().post(NodeId.of("away"), "t", new byte[1_500], ofMinutes(1));
    sim.runUntil(() -> rogue.isAsked, ofMinutes(1));
    ByteBuffer in = ByteBuffer.wrap(input);
    for (int items = 0; in.remaining() >= 2 && items < MAX_ITEMS; items++) {
      int way = Wire.getByte(in) % 3;
      rogue.say(way, Wire.getBytes(in, Math.min(Wire.getByte(in), in.remaining())));
      sim.run(ofMillis(20));
    }
    sim.run(ofSeconds(3));
    victim.close();
  }

  /** A mail provider that says what it is told to. */
  private static final class Rogue implements Provider<MailProtocol>, MailProtocol {
    private @Nullable Context context;
    private @Nullable Node node;
    private byte serial;
    boolean isAsked;

    void say(int way, byte[] body) {
      if (way == ENVELOPE) {
        long key = keyOf(body);
        say(LINK, new FrameWriter(PART).int64(key).varint(0).bytes(body).toArray());
        FrameWriter poll = new FrameWriter(POLL).int8(0).int64(key).varint(body.length);
        say(LINK, poll.int8(8).int8(0).varint(0).toArray());
        return;
      }
      if (body.length > 1 && (body[0] == ANSWER || body[0] == PROGRESS)) {
        body[1] = serial;
      }
      Context own = requireNonNull(context);
      if (way == ROUTE) {
        requireNonNull(node).sendRouted(NodeId.of(Line.VICTIM), body, () -> {});
      } else {
        own.links().forEach(to -> own.unicast(to, ByteBuffer.wrap(body), Context.Priority.NORMAL));
      }
    }

    private static long keyOf(byte[] envelope) {
      try {
        return new Envelope(envelope).key();
      } catch (MalformedFrameException | BufferUnderflowException e) {
        return 0;
      }
    }

    @Override
    public void onFrame(Link from, ByteBuffer frame) {
      int type = frame.get();
      if (type == OFFER || type == POLL || type == RECEIPTS) {
        serial = frame.get();
        isAsked = true;
      }
    }

    @Override
    public Class<MailProtocol> kind() {
      return MailProtocol.class;
    }

    @Override
    public String name() {
      return Line.ROGUE;
    }

    @Override
    public int wireId() {
      return 0x70;
    }

    @Override
    public MailProtocol create(Context context) {
      this.context = context;
      return this;
    }

    @Override
    public void open(Node node) {
      this.node = node;
    }

    @Override
    public void post(Outgoing posting, String topic, byte[] payload, Duration lifetime) {}

    @Override
    public void cancel(Outgoing posting) {}

    @Override
    public void onListener(String topic) {}

    @Override
    public void onRouted(Message frame) {}
  }
}
