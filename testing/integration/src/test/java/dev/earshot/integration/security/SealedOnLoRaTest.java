package dev.earshot.integration.security;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Keys;
import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.Posting;
import dev.earshot.testkit.TestNetwork;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Sealed messages and mail in datagrams of 200 bytes, with times that follow from the link. */
class SealedOnLoRaTest {
  private static final NodeId BOB = NodeId.of("bob");

  private final TestNetwork net = new TestNetwork(1);
  private final List<Message> received = new ArrayList<>();

  private void start(String duty, String... chain) {
    net.sim.lora("LongFast");
    net.sim.maxDatagram(200);
    String identity = Keys.newIdentity();
    net.set("link.rate", "1074");
    net.set("link.duty", duty);
    net.set("identity", identity);
    List.of("alice", "bob").forEach(id -> net.set("trust.peer." + id, Keys.publicKeyOf(identity)));
    net.chain(chain);
    net.node("bob").messages().onMessage("t", received::add);
    net.node("bob").mail().onMail("t", received::add);
    net.sim.run(ofHours(2));
  }

  private void send() {
    net.sim.await(net.node("alice").messages().send(BOB, "t", new byte[40]), ofHours(3));
  }

  private Posting post(int bytes) {
    return net.node("alice").mail().post(BOB, "t", new byte[bytes], ofDays(7));
  }

  @ParameterizedTest
  @CsvSource({"10%, alice relay bob", "1%, alice bob"})
  void messagesAndMailArrive(String duty, String chain) {
    start(duty, chain.split(" "));

    send();
    send();
    net.sim.await(post(200).delivered(), ofHours(12));

    assertThat(received).hasSize(3).allMatch(Message::isSealed);
  }

  @Test
  void messagesArriveThoughTheIntervalsOfTheEndsDriftApart() {
    start("100%", "alice", "bob");
    send();
    long before = net.meter("alice", "beacon.interval.millis");
    for (String id : TestNetwork.ids(14)) {
      net.start(id);
      net.sim.link("alice", id);
    }
    for (int i = 0; i < 6; i++) {
      net.sim.run(ofHours(1));
      send();
    }

    assertThat(net.meter("alice", "beacon.interval.millis")).isGreaterThan(before * 3 / 2);
    assertThat(received).hasSize(7).allMatch(Message::isSealed);
  }

  @Test
  void shortMailBesideOtherTrafficIsNotPartedByPauses() {
    start("100%", "alice", "relay", "bob");
    send();
    Instant posted = net.sim.now();

    post(200);
    send();
    net.sim.runUntil(() -> received.size() == 3, ofHours(1));

    assertThat(Duration.between(posted, net.sim.now())).isLessThan(Duration.ofSeconds(200));
  }

  @Test
  void longMailDoesNotSpendAllOfTheDuty() {
    start("10%", "alice", "bob");

    net.sim.await(post(30_000).delivered(), ofHours(12));

    assertThat(net.meter("alice", "duty.waits")).isZero();
  }
}
