package dev.earshot.mail;

import static dev.earshot.mail.MailNetwork.failureOf;
import static dev.earshot.mail.MailNetwork.texts;
import static java.time.Duration.ofDays;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.EarshotException.Reason;
import dev.earshot.Keys;
import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.Posting;
import dev.earshot.testkit.TestNetwork;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What happens when room runs out. */
class BoundsTest {
  private final MailNetwork net = new MailNetwork(1);

  @Test
  void oneAuthorMayFillTheQuotaButCannotPushOthersOut() {
    net.startAll("early", "flood", "late", "bob").start("courier", "mail.quota", "20000");
    List<Message> got = net.listen("bob");
    net.post("early", "bob", new byte[1_000], ofDays(1));
    for (int i = 0; i < 40; i++) {
      net.post("flood", "bob", new byte[1_000], ofDays(1));
      net.post("late", "bob", new byte[1_000], ofDays(1));
    }

    List.of("early", "flood", "late", "flood").forEach(id -> net.meet(id, "courier"));
    assertThat(net.meter("courier", "mail.carried.bytes")).isBetween(18_000L, 20_000L);
    net.meet("courier", "bob");

    List<String> authors = got.stream().map(mail -> mail.sender().value()).toList();
    assertThat(authors).hasSize(12).containsOnlyOnce("early");
    assertThat(authors).filteredOn("late"::equals).hasSizeBetween(5, 6);
  }

  @Test
  void aQuotaOfZeroCarriesNothingAndStillSendsAndReceives() {
    net.set("mail.quota", "0");
    net.chain("alice", "bob");
    List<Message> got = net.listen("bob");
    net.post("alice", "away", "not for bob");
    net.post("alice", "bob", "for bob");
    net.run(5);

    assertThat(texts(got)).containsExactly("for bob");
    assertThat(net.folder("bob").mailFiles()).isEmpty();
    assertThat(net.meter("alice", "mail.copies")).isOne();
  }

  @Test
  void mailThatAReaderHadNoRoomForComesOnceItHasAListener() {
    TestNetwork bare = new TestNetwork(1).chain("alice", "bob", "carol");
    for (String author : List.of("alice", "carol")) {
      for (int i = 0; i < 140; i++) {
        bare.node(author).mail().post(NodeId.of("bob"), "t", new byte[65_536], ofDays(1));
      }
      bare.run(10);
    }
    assertThat(bare.meter("bob", "mail.dropped{reason=displaced}")).isPositive();
    assertThat(bare.growth("bytes.sent", 60)).as("a piece a try").isLessThan(500_000);

    bare.node("bob").mail().onMail("t", mail -> {});

    assertThat(bare.run(300).meter("bob", "mail.delivered")).isEqualTo(280);
  }

  @Test
  void aFullOutboxRefusesNewMailAndKeepsTheOld() {
    TestNetwork bare = new TestNetwork(1);
    var mail = bare.start("alice").mail();
    List<Posting> all =
        IntStream.range(0, 255)
            .mapToObj(i -> mail.post(NodeId.of("bob"), "t", new byte[65_536], ofDays(1)))
            .toList();

    assertThat(failureOf(all.get(254).stored()).reason()).isEqualTo(Reason.OVERLOADED);
    assertThat(mail.outbox()).isEqualTo(all.subList(0, 254));
    all.forEach(Posting::cancel);
    bare.await(mail.post(NodeId.of("bob"), "t", new byte[65_536], ofDays(1)).stored());
    assertThat(mail.outbox()).hasSize(1);
  }

  @Test
  void aFullDiskRefusesNewMailAndHarmsNoOther() {
    net.startAll("alice", "bob");
    List<Message> got = net.listen("bob");
    net.await(net.post("alice", "bob", "before").stored());
    net.folder("alice").isFull = true;
    net.folder("bob").isFull = true;
    Posting refused = net.post("alice", "bob", "refused");
    net.sim.link("alice", "bob");
    net.run(10);

    assertThat(failureOf(refused.stored())).hasMessageContaining("No space left");
    assertThat(net.warnings("bob")).singleElement().asString().contains("mail.folder", "No space");
    assertThat(got).isEmpty();
    net.folder("bob").isFull = false;
    net.run(60);
    assertThat(texts(got)).containsExactly("before");
    assertThat(net.node("alice").mail().outbox()).isEmpty();
  }

  @Test
  void theLongestIdOnTheSmallestTransportStillMeetsAndGetsMail() {
    net.sim.maxDatagram(200);
    net.set("key", Keys.newNetworkKey());
    String longest = "x".repeat(128);
    net.chain("alice", longest);
    List<Message> got = net.listen(longest);

    net.await(net.post("alice", longest, "hello").delivered());

    assertThat(got).hasSize(1);
  }
}
