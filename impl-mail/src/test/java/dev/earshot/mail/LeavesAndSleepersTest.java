package dev.earshot.mail;

import static dev.earshot.mail.MailNetwork.texts;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Message;
import dev.earshot.Posting;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LeavesAndSleepersTest {
  private final MailNetwork net = new MailNetwork(1);

  private void sleep(String id, Duration time) {
    net.await(net.node(id).sleep(time));
  }

  @Test
  void aLeafWritesAndReadsMailAndKeepsNothingForOthers() {
    net.startAll("alice", "bob", "courier").start("leaf", "leaf", "true");
    List<Message> bobs = net.listen("bob");
    List<Message> leafs = net.listen("leaf");
    net.post("alice", "bob", "past the leaf");
    net.post("alice", "leaf", "for the leaf");
    net.meet("alice", "courier");
    net.meet("courier", "leaf");
    assertThat(texts(leafs)).containsExactly("for the leaf");
    assertThat(net.folder("leaf").mailFiles()).isEmpty();

    Posting own = net.post("leaf", "bob", "from the leaf");
    List.of("leaf", "bob", "leaf").forEach(id -> net.meet("courier", id));
    assertThat(texts(bobs)).containsExactly("past the leaf", "from the leaf");
    assertThat(own.delivered()).isCompleted();

    net.meet("leaf", "alice");
    assertThat(net.node("alice").mail().outbox()).as("only its own receipt").hasSize(1);
  }

  @Test
  void aCarrierThatBecomesALeafKeepsItsMailForTheReaderAlone() {
    net.startAll("alice", "courier", "other", "bob");
    List<Message> got = net.listen("bob");
    net.post("alice", "bob", "hello");
    net.meet("alice", "courier");

    net.node("courier").setLeaf(true);
    net.meet("courier", "other");
    net.meet("courier", "bob");

    assertThat(net.folder("other").mailFiles()).isEmpty();
    assertThat(got).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"r3", "alice"})
  void mailWaitsQuietlyForASleeperAndComesWhenItWakes(String nextToBob) {
    net.chain("alice", "r1", "r2", "r3").start("bob");
    net.sim.link(nextToBob, "bob");
    List<Message> got = net.listen("bob");
    net.run(5);
    sleep("bob", ofMinutes(10));
    long idle = net.run(10).growth("datagrams.sent", 100);

    Posting posting = net.post("alice", "bob", "hello");
    assertThat(net.run(10).growth("datagrams.sent", 400)).isLessThan(4 * idle + 8);
    assertThat(net.total("mail.copies")).isOne();
    assertThat(got).isEmpty();

    net.run(83);
    assertThat(got).hasSize(1);
    assertThat(posting.delivered()).isCompleted();
  }

  @Test
  void twoThatAreNeverAwakeTogetherSwapMailAndItsReceipt() {
    net.chain("alice", "r1", "r2", "bob");
    List<Message> got = net.listen("bob");
    net.run(5);
    sleep("bob", ofMinutes(1));
    Posting posting = net.post("alice", "bob", "hello");
    net.run(2);
    sleep("alice", ofMinutes(2));

    net.run(65);
    assertThat(got).hasSize(1);
    sleep("bob", ofHours(1));
    net.run(60);

    assertThat(posting.delivered()).isCompleted();
  }

  @Test
  void mailForASleeperThatNeverWakesIsCarriedAsAnyOther() {
    net.chain("bob", "alice", "r1", "r2").run(5);
    sleep("bob", ofSeconds(30));
    net.crash("bob");
    net.post("alice", "bob", "hello");

    assertThat(net.run(20).meter("r2", "mail.carried.bytes")).isZero();
    assertThat(net.run(30).meter("r2", "mail.carried.bytes")).isPositive();
  }

  @Test
  void whatASleeperPostsIsStoredAtOnceAndLeavesWhenItWakes() {
    net.chain("alice", "relay", "bob").run(5);
    List<Message> near = net.listen("relay");
    List<Message> far = net.listen("bob");
    sleep("alice", ofMinutes(5));
    long sent = net.sim.bytesSent("alice");

    net.await(net.post("alice", "relay", "hello").stored());
    net.post("alice", "bob", "hello");
    net.run(290);
    assertThat(net.sim.bytesSent("alice")).isEqualTo(sent);

    net.run(13);
    assertThat(List.of(near, far)).allMatch(got -> got.size() == 1);
    assertThat(net.node("alice").mail().outbox()).isEmpty();
  }
}
