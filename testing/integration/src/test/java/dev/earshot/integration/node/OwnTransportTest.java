package dev.earshot.integration.node;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.PeerEvent;
import dev.earshot.spi.Transport;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real threads, in a line, over a transport with 200-byte datagrams and no unicast. */
class OwnTransportTest {
  private static final int WAIT_SECONDS = 30;

  private final Map<Integer, Transport.Receiver> line = new ConcurrentHashMap<>();
  private final AtomicInteger largest = new AtomicInteger();
  private final List<Earshot> nodes = new ArrayList<>();

  /** It is full on every fifth call. */
  private class Radio implements Transport {
    private final int place;
    private int calls;

    Radio(int place) {
      this.place = place;
    }

    @Override
    public void open(Receiver receiver) {
      line.put(place, receiver);
    }

    @Override
    public boolean broadcast(ByteBuffer datagram) {
      largest.accumulateAndGet(datagram.remaining(), Math::max);
      if (++calls % 5 == 0) {
        return false;
      }
      for (int other : new int[] {place - 1, place + 1}) {
        line.getOrDefault(other, (from, bytes) -> {}).receive(place, datagram);
      }
      return true;
    }

    @Override
    public int maxDatagram() {
      return 200;
    }

    @Override
    public void close() {
      line.remove(place);
    }
  }

  private Earshot start(String id) {
    nodes.add(Earshot.builder("net").id(id).transport(new Radio(nodes.size())).start());
    return nodes.get(nodes.size() - 1);
  }

  @Test
  void anErrorFromTheTransportLeavesTheMailFolderFree(@TempDir Path folder) {
    Transport broken =
        new Radio(0) {
          @Override
          public void open(Receiver receiver) {
            super.open(receiver);
            throw new AssertionError("no radio");
          }
        };
    Earshot.Builder builder = Earshot.builder("net").id("a").set("mail.folder", folder.toString());

    assertThatThrownBy(() -> builder.transport(broken).start()).hasMessage("no radio");

    assertThat(line).isEmpty();
    builder.transport(new Radio(0)).start().close();
  }

  @AfterEach
  void closeAll() {
    nodes.forEach(Earshot::close);
  }

  @Test
  void presenceAndLookupWorkWithTheLongestIdAndValue() throws Exception {
    Earshot near = start("near");
    start("relay");
    Earshot far = start("f".repeat(128));
    String value = "v".repeat(4_096);
    far.publish(Offer.of("map", value));
    near.whenPresent(far.id()).get(WAIT_SECONDS, SECONDS);
    assertThat(near.lookup("map").get(WAIT_SECONDS, SECONDS))
        .extracting(Match::value)
        .containsExactly(value);
    assertThat(largest.get()).isBetween(150, 200);
  }

  @Test
  void listenersThatBlockThrowOrCloseTheNodeHarmNobodyElse() throws Exception {
    NodeId peer = NodeId.of("peer");
    Earshot node = start("node");
    CompletableFuture<Void> release = new CompletableFuture<>();
    BlockingQueue<PeerEvent.Kind> events = new LinkedBlockingQueue<>();
    for (int i = 0; i < 20; i++) {
      node.subscribe(peer, event -> release.join());
    }
    node.subscribe(
        peer,
        event -> {
          events.add(event.kind());
          if (event.kind() == PeerEvent.Kind.LEFT) {
            node.close();
          }
          throw new IllegalStateException("thrown on purpose");
        });
    CompletableFuture<Void> never = node.whenPresent(NodeId.of("nobody"));
    try {
      Earshot other = start("peer");
      assertThat(events.poll(WAIT_SECONDS, SECONDS)).isEqualTo(PeerEvent.Kind.ARRIVED);
      other.whenPresent(node.id()).get(WAIT_SECONDS, SECONDS);
      other.close();
      assertThat(events.poll(WAIT_SECONDS, SECONDS)).isEqualTo(PeerEvent.Kind.LEFT);
      assertThat(never)
          .failsWithin(WAIT_SECONDS, SECONDS)
          .withThrowableThat()
          .withMessageContaining("closed");
    } finally {
      release.complete(null);
    }
  }
}
