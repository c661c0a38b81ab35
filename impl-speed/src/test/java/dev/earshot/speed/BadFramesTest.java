package dev.earshot.speed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.NodeId;
import dev.earshot.speed.polling.Speed;
import dev.earshot.speed.polling.SpeedProvider;
import dev.earshot.speed.sync.Sync;
import dev.earshot.speed.sync.SyncProvider;
import dev.earshot.speed.table.Claim;
import dev.earshot.speed.table.Row;
import dev.earshot.speed.table.StatusFramer;
import dev.earshot.speed.table.StatusTable;
import dev.earshot.speed.table.TableProtocol;
import dev.earshot.spi.Context;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.spi.Origin;
import dev.earshot.spi.Provider;
import dev.earshot.spi.StatusProtocol;
import dev.earshot.testkit.TestNetwork;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BadFramesTest {
  private static final long HOUR = 3_600 * Row.SECOND_NANOS;

  /** Runs a real protocol, and lets the test send through it. */
  private static final class Open implements Provider<StatusProtocol> {
    private final boolean sync;
    TableProtocol protocol;

    Open(String status) {
      sync = status.equals("sync");
    }

    @Override
    public StatusProtocol create(Context context) {
      protocol = sync ? new Sync(context, HOUR, 256) : new Speed(context, HOUR, 10, false);
      return protocol;
    }

    @Override
    public String name() {
      return "open";
    }

    @Override
    public int wireId() {
      return (sync ? new SyncProvider() : new SpeedProvider()).wireId();
    }

    @Override
    public Class<StatusProtocol> kind() {
      return StatusProtocol.class;
    }
  }

  private static Open join(TestNetwork net, String status) {
    Open open = new Open(status);
    net.start(net.builder("open", "status", "open").with(Provider.class, open));
    net.sim.link("open", "a");
    net.run(5);
    return open;
  }

  private static Row row(String id, long run, long version, String status, int rank, long now) {
    byte[] claim =
        new Claim(new Origin(NodeId.of(id), run), version, status, false, false).encode();
    return new Row(claim, rank, now, now + HOUR);
  }

  /** An exception that is not a refusal would fail the simulation's run. */
  @ParameterizedTest
  @ValueSource(strings = {"sync", "speed"})
  void damagedFramesAreCountedAndHarmNobody(String status) {
    TestNetwork net = new TestNetwork(1, "status", status).chain("a", "b");
    TableProtocol open = join(net, status).protocol;
    Random random = new Random(1);
    for (int i = 0; i < 10_000; i++) {
      ByteBuffer frame = ByteBuffer.allocate(128).put((byte) random.nextInt(11));
      for (int head = random.nextInt(8); head > 0; head--) {
        frame.put((byte) (random.nextBoolean() ? random.nextInt(4) : random.nextInt()));
      }
      frame.put(row("x", 1, i, "junk", 0, 0).encode(0));
      frame.put(random.nextInt(frame.position()), (byte) random.nextInt());
      int length = random.nextBoolean() ? frame.position() : random.nextInt(80);
      open.framer.send(null, frame.position(length).flip());
      net.run(0.002);
    }
    net.node("a").setStatus("well");
    assertThat(net.run(10).status("b", "a")).isEqualTo("well");
    assertThat(net.peers("b")).containsExactly("a", "open");
    assertThat(net.node("a").diagnostics().counters())
        .anySatisfy(
            (name, count) -> {
              assertThat(name).contains("dropped");
              assertThat(count).isGreaterThan(1_000);
            });
  }

  @Test
  void aRowThatTheOriginNeverIssuedIsOutbid() {
    TestNetwork net = new TestNetwork(2).chain("a", "b");
    net.node("b").setStatus("true");
    TableProtocol open = join(net, "sync").protocol;
    long now = open.context.nanos();
    Row wrong = row("b", open.entry(NodeId.of("b")).run(), 1_000, "false", 7, now);
    open.framer.send(null, StatusFramer.head(Sync.UPDATE), List.of(wrong.encode(now)));
    assertThat(net.run(5).status("a", "b")).isEqualTo("true");
    assertThat(net.meter("b", "status.outbid")).isEqualTo(1);
  }

  @Test
  void aStaleCopyOfADisplacedRunStaysOutWhateverItsRank() {
    TestNetwork net = new TestNetwork(4).chain("a", "b");
    TableProtocol open = join(net, "sync").protocol;
    List<Row> rows =
        List.of(
            row("x", 1, 71, "last", 0, 0),
            row("x", 2, 0, "new run", 0, 0),
            row("x", 1, 69, "stale", 3, 0),
            row("x", 1, 71, "last", 9, 0));
    for (int i = 0; i < rows.size(); i++) {
      open.framer.send(null, StatusFramer.head(Sync.UPDATE), List.of(rows.get(i).encode(0)));
      assertThat(net.run(0.2).status("b", "x")).isEqualTo(i == 0 ? "last" : "new run");
    }
    assertThat(net.run(10).growth("status.bytes.sent", 20)).isZero();
  }

  @Test
  void aFullTableRefusesNewNamesAndKeepsItsOwn() {
    TestNetwork net = new TestNetwork(3, "presence", "none").chain("a");
    TableProtocol open = join(net, "sync").protocol;
    for (int i = 0; i < StatusTable.MAX_ROWS; i++) {
      ByteBuffer row = row("x" + i, 1, 0, null, 0, 0).encode(0);
      open.framer.send(null, StatusFramer.head(Sync.UPDATE), List.of(row));
      if (i % 1_000 == 999) {
        net.run(0.002);
      }
    }
    assertThat(net.meter("a", "status.names")).isEqualTo(StatusTable.MAX_ROWS);
    assertThat(net.meter("a", "status.names.refused")).isEqualTo(2);
    assertThat(net.node("a").diagnostics().warnings()).anyMatch(w -> w.contains("20000 names"));
    net.node("open").setStatus("still heard");
    assertThat(net.run(0.1).status("a", "open")).isEqualTo("still heard");
  }

  @Test
  void aNameThatIsNotInNfcIsRefused() {
    byte[] claim = new Claim(new Origin(NodeId.of("e.."), 1), 0, null, false, false).encode();
    claim[2] = (byte) 0xcc;
    claim[3] = (byte) 0x81;
    assertThatThrownBy(new Row(claim, 0, 0, HOUR)::peek)
        .isInstanceOf(MalformedFrameException.class)
        .hasMessageContaining("NFC");
  }
}
