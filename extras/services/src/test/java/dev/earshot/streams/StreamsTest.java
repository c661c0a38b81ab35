package dev.earshot.streams;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.EarshotException;
import dev.earshot.EarshotException.Reason;
import dev.earshot.Keys;
import dev.earshot.NodeId;
import dev.earshot.services.support.Futures;
import dev.earshot.testkit.TestNetwork;
import java.io.ByteArrayOutputStream;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@SuppressWarnings("FutureReturnValueIgnored") // What a write led to shows at the other end.
class StreamsTest {
  private static final NodeId C = NodeId.of("c");

  private final TestNetwork net = new TestNetwork(1);
  private final List<MeshStream> accepted = new ArrayList<>();

  @ParameterizedTest
  @ValueSource(doubles = {1, 0.9})
  void manyStreamsCarryTheirBytesBothWaysInOrder(double delivery) {
    net.chain(delivery, "a", "b", "c").run(5);
    Streams.on(net.node("c"))
        .accept("echo", in -> readAll(in).thenCompose(in::write).thenRun(in::close));
    Random random = new Random(1);
    List<CompletableFuture<Boolean>> echoed = new ArrayList<>();
    for (int i = 0; i < 60; i++) {
      byte[] bytes = bytes(random.nextInt(i % 10 == 0 ? 300_000 : 5_000));
      echoed.add(
          Streams.on(net.node("a"))
              .open(C, "echo")
              .thenCompose(
                  out -> {
                    for (int at = 0; at < bytes.length; ) {
                      int end = Math.min(bytes.length, at + 1 + random.nextInt(6_000));
                      out.write(Arrays.copyOfRange(bytes, at, end));
                      at = end;
                    }
                    return out.shutdownOutput().thenCompose(done -> readAll(out));
                  })
              .thenApply(back -> Arrays.equals(back, bytes)));
    }
    assertThat(echoed).allMatch(net::await);
  }

  @Test
  void aReaderThatStopsHoldsBackOnlyItsOwnStream() {
    MeshStream stalled = openOnALine();
    MeshStream other = open();
    byte[] bytes = bytes(900_000);
    CompletableFuture<Void> held = stalled.write(bytes);
    other.write(bytes);
    other.close();

    assertThat(net.await(readAll(accepted.get(1)))).isEqualTo(bytes);
    net.run(120);
    assertThat(held).isNotDone();

    stalled.close();
    assertThat(net.await(readAll(accepted.get(0)))).isEqualTo(bytes);
  }

  @Test
  void aStreamOutlivesItsRelay() {
    net.sim.sharedMedium(2_000_000);
    MeshStream out = openOnALine();
    net.sim.link("a", "x");
    net.sim.link("x", "y");
    net.sim.link("y", "c");
    net.start("x");
    net.start("y");
    net.run(5);
    byte[] bytes = bytes(600_000);
    out.write(bytes);
    out.close();
    CompletableFuture<byte[]> read = readAll(accepted.get(0));
    net.run(1);
    assertThat(read).isNotDone();

    net.crash("b");

    assertThat(net.sim.await(read, ofSeconds(90))).isEqualTo(bytes);
  }

  @Test
  void anIdleStreamSendsNothingAndOutlivesABriefAbsence() {
    MeshStream out = openOnALine();
    net.run(60);
    assertThat(net.growth("datagrams.sent", 100)).isBetween(147L, 153L);

    net.sim.outage("c", ofSeconds(8));
    net.sim.runUntil(() -> !net.node("a").isPresent(C), ofSeconds(8));
    assertThat(net.node("a").isPresent(C)).isFalse();
    net.run(30);

    out.write(bytes(3));
    assertThat(net.await(accepted.get(0).read())).hasSize(3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"crash", "close", "restart"})
  void aPeerThatIsGoneFailsAWaitingRead(String how) {
    MeshStream in = openOnALine();
    accepted.get(0).write(bytes(10));
    net.run(1);
    if (how.equals("close")) {
      net.close("c");
    } else {
      net.crash("c");
    }
    if (how.equals("restart")) {
      Streams.on(net.start("c"));
    }

    assertThat(net.await(in.read())).hasSize(10);
    assertThat(failureOf(in.read())).hasMessageContaining("\"c\"");
    assertThat(failureOf(in.shutdownOutput())).isSameAs(failureOf(in.whenClosed()));
  }

  @Test
  void closingTheOwnNodeFailsAWaitingRead() {
    CompletableFuture<byte[]> read = openOnALine().read();
    Streams streams = Streams.on(net.node("a"));
    net.close("a");
    assertThat(failureOf(read).reason()).isEqualTo(Reason.CLOSED);
    assertThat(failureOf(streams.open(C, "s")).reason()).isEqualTo(Reason.CLOSED);
  }

  @Test
  void anOpenThatCannotSucceedSaysWhy() {
    openOnALine();
    Streams streams = Streams.on(net.node("a"));
    assertThat(failureOf(streams.open(C, "other"))).hasMessageContainingAll("refused", "\"other\"");
    assertThat(failureOf(streams.open(NodeId.of("z"), "s")).reason()).isEqualTo(Reason.ABSENT);
    assertThat(failureOf(streams.open(NodeId.of("b"), "s")).reason()).isEqualTo(Reason.NO_RECEIPT);
  }

  @Test
  void anAbortIsNoEndAndItsReasonStaysOnOneLine() {
    MeshStream out = openOnALine();
    out.abort("disk\nfull");
    assertThat(failureOf(accepted.get(0).read()).getMessage())
        .contains("aborted", "disk", "full")
        .doesNotContain("\n");
  }

  @Test
  void writesToAPeerThatHasClosedFailAndWhatItSentIsWhole() {
    MeshStream out = openOnALine();
    accepted.get(0).write(bytes(100_000));
    accepted.get(0).close();
    net.run(1);

    assertThat(failureOf(out.write(bytes(1)))).hasMessageContaining("has closed");
    assertThat(failureOf(out.shutdownOutput())).hasMessageContaining("has closed");
    assertThat(net.await(readAll(out))).isEqualTo(bytes(100_000));
  }

  @Test
  void aCancelledReadLosesNothing() {
    MeshStream out = openOnALine();
    MeshStream in = accepted.get(0);
    in.read().cancel(false);
    out.write(bytes(5));
    net.run(1);
    in.read().cancel(false);
    assertThat(net.await(in.read())).isEqualTo(bytes(5));
  }

  @Test
  void aWriterThatIgnoresItsFuturesFailsTheStreamAndLeavesNoHole() {
    MeshStream out = openOnALine();
    out.write(bytes(2 << 20));
    assertThat(failureOf(out.write(bytes(1))).reason()).isEqualTo(Reason.OVERLOADED);
    assertThat(failureOf(readAll(accepted.get(0)))).hasMessageContaining("1 MiB");
  }

  @Test
  void onePeerGetsHalfOfThePlacesAndClosedStreamsFreeTheirs() {
    List<MeshStream> all = new ArrayList<>(List.of(openOnALine()));
    Streams streams = Streams.on(net.node("a"));
    Stream.generate(() -> streams.open(C, "s"))
        .limit(499)
        .toList()
        .forEach(one -> all.add(net.await(one)));
    assertThat(failureOf(streams.open(C, "s"))).hasMessageContaining("too many");

    all.get(0).close();
    accepted.get(0).close();
    net.await(all.get(0).whenClosed());
    assertThat(open().peer()).isEqualTo(C);
  }

  @Test
  void aProxyOfANodeSharesItsStreams() {
    openOnALine();
    Object proxy =
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {Earshot.class},
            (self, method, arguments) ->
                method.getName().equals("equals")
                    ? false
                    : method.invoke(net.node("c"), arguments));
    Streams.on((Earshot) proxy);

    MeshStream out = open();
    net.run(1);
    out.write(bytes(4));
    assertThat(net.await(accepted.get(1).read())).hasSize(4);
  }

  @Test
  void aStreamThatIsUsedAtOnceSavesARoundTripAndShowsARefusalInItsRead() {
    openOnALine();
    net.sim.latency("a", "b", ofMillis(100));
    net.run(20);
    Streams streams = Streams.on(net.node("a"));
    MeshStream out = streams.openAtOnce(C, "s");
    out.write(bytes(100));
    out.write(bytes(50_000));
    out.close();

    net.run(0.15);
    assertThat(net.sim.await(accepted.get(1).read(), ofMillis(1))).isEqualTo(bytes(100));
    assertThat(net.await(readAll(accepted.get(1)))).isEqualTo(bytes(50_000));
    assertThat(failureOf(streams.openAtOnce(C, "other").read())).hasMessageContaining("refused");
  }

  @Test
  void aNodeCanOpenAStreamToItself() {
    Streams streams = Streams.on(net.start("c"));
    streams.accept("s", accepted::add);
    MeshStream out = net.await(streams.open(C, "s"));
    out.write(bytes(70_000));
    out.close();
    assertThat(net.await(readAll(accepted.get(0)))).isEqualTo(bytes(70_000));
  }

  @Test
  void aShortExchangePassesABulkStreamOnASharedChannel() {
    net.sim.sharedMedium(6_000_000);
    MeshStream bulk = openOnALine();
    bulk.write(bytes(4 << 20));
    bulk.close();
    CompletableFuture<byte[]> bulkRead = readAll(accepted.get(0));
    MeshStream quick = open();
    net.run(2);
    int late = 0;
    for (int i = 0; i < 20; i++) {
      quick.write(bytes(200));
      CompletableFuture<byte[]> read = accepted.get(1).read();
      late += net.sim.runUntil(read::isDone, ofMillis(250)) ? 0 : 1;
      net.await(read);
      net.run(0.1);
    }
    assertThat(bulkRead).isNotDone();
    assertThat(late).as("of 20, which would all be late if they could not pass").isLessThan(5);
  }

  @Test
  void framesOfARoguePeerHarmOnlyItsOwnStreams() {
    MeshStream honest = openOnALine();
    Random random = new Random(1);
    for (int i = 0; i < 3_000; i++) {
      int type = random.nextInt(10);
      long position = random.nextBoolean() ? random.nextInt(40_000) : random.nextLong();
      byte[] body = type == Frame.OPEN ? "s".getBytes(UTF_8) : new byte[random.nextInt(300)];
      byte[] frame = new Frame(type, random.nextInt(8), position, body).encode();
      net.node("b")
          .messages()
          .send(
              C,
              Lane.topic(random.nextInt(Lane.COUNT)),
              Arrays.copyOf(frame, i % 50 == 0 ? i % 17 : frame.length));
      net.sim.run(ofMillis(1));
    }
    net.run(1);

    honest.write(bytes(9));
    assertThat(net.await(accepted.get(0).read())).isEqualTo(bytes(9));
    assertThat(accepted).hasSizeGreaterThan(50);
  }

  @Test
  void bytesBeyondTheWindowFailTheStream() {
    openOnALine();
    var messages = net.node("b").messages();
    messages.send(C, Lane.topic(0), Frame.of(Frame.OPEN, 1, "s").encode());
    messages.send(C, Lane.topic(0), new Frame(Frame.DATA, 1, 0, bytes(40_000)).encode());
    net.run(1);
    assertThat(failureOf(accepted.get(1).read())).hasMessageContaining("protocol");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void withTrustNoNameOrByteOfAStreamIsOnTheAirInEitherDirection(boolean trusts) {
    StringBuilder air = new StringBuilder();
    net.sim.tap((from, datagram) -> air.append(ISO_8859_1.decode(datagram.duplicate())));
    String identity = Keys.newIdentity();
    net.set("identity", identity);
    net.set(trusts ? "trust.peer.c" : "trust.peer.other", Keys.publicKeyOf(identity));
    net.chain("a", "b", "c").run(5);
    Streams.on(net.node("c"))
        .accept("secret name", in -> readAll(in).thenCompose(in::write).thenRun(in::close));
    byte[] bytes = "secret text ".repeat(1_000).getBytes(ISO_8859_1);

    MeshStream out = net.await(Streams.on(net.node("a")).open(C, "secret name"));
    out.write(bytes);
    out.shutdownOutput();

    assertThat(net.await(readAll(out))).isEqualTo(bytes);
    assertThat(air.indexOf("secret") < 0).isEqualTo(trusts);
  }

  private MeshStream openOnALine() {
    net.chain("a", "b", "c").run(5);
    Streams.on(net.node("c")).accept("s", accepted::add);
    return open();
  }

  private MeshStream open() {
    return net.await(Streams.on(net.node("a")).open(C, "s"));
  }

  private EarshotException failureOf(CompletableFuture<?> future) {
    Throwable failure = net.await(future.handle((value, thrown) -> thrown));
    assertThat(failure).isNotNull();
    return (EarshotException) Futures.causeOf(failure);
  }

  private static CompletableFuture<byte[]> readAll(MeshStream in) {
    return readInto(new ByteArrayOutputStream(), in);
  }

  private static CompletableFuture<byte[]> readInto(ByteArrayOutputStream all, MeshStream in) {
    return in.read()
        .thenCompose(
            bytes -> {
              all.writeBytes(bytes);
              return bytes.length == 0
                  ? CompletableFuture.completedFuture(all.toByteArray())
                  : readInto(all, in);
            });
  }

  private static byte[] bytes(int count) {
    byte[] bytes = new byte[count];
    new Random(count).nextBytes(bytes);
    return bytes;
  }
}
