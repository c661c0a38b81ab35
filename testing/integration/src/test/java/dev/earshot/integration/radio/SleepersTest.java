package dev.earshot.integration.radio;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.earshot.Earshot;
import dev.earshot.LookupResult;
import dev.earshot.Match;
import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.testkit.TestNetwork;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

class SleepersTest {
  private static final NodeId PHONE = NodeId.of("phone");

  private final TestNetwork net = new TestNetwork(1);
  private final List<Message> received = new ArrayList<>();
  private final Earshot far;
  private final Earshot phone;
  private final List<String> events;

  SleepersTest() {
    net.sim.wifi(54_000_000, 1_000_000);
    net.chain(0.95, "far", "near", "phone").run(10);
    far = net.node("far");
    phone = net.node("phone");
    phone.messages().onMessage("t", received::add);
    events = net.events("far");
    net.run(1);
    events.clear();
  }

  private void sleep(Duration time) {
    net.await(phone.sleep(time));
    net.run(5);
  }

  private CompletableFuture<Void> send() {
    return far.messages().send(PHONE, "t", new byte[40]);
  }

  /** The sleep outlasts a phase of presence and the lease of its name. */
  @Test
  void aSleeperIsSilentAndPresentAndItsMessagesWait() {
    sleep(ofHours(2));
    List<String> ownEvents = net.events("phone");
    List<ByteBuffer> sent = net.record("phone");
    CompletableFuture<Void> receipt = send();

    net.sim.run(ofMinutes(119));
    assertThat(far.presenceOf(PHONE).isAsleep()).isTrue();
    assertThat(sent).isEmpty();
    assertThat(receipt).isNotDone();

    net.await(receipt);
    assertThat(far.presenceOf(PHONE).isAsleep()).isFalse();
    assertThat(received).hasSize(1);
    assertThat(net.run(900).total("links.lost")).isZero();
    assertThat(ownEvents).noneMatch(event -> event.contains("LEFT"));
    assertThat(events).isEmpty();
  }

  @Test
  void wakingEarlyBringsWhatWaited() {
    sleep(ofHours(1));
    CompletableFuture<Void> receipt = send();
    CompletableFuture<?> own = phone.ping(far.id());
    net.run(60);

    phone.wake();
    net.run(5);

    assertThat(receipt).isCompleted();
    assertThat(own).isCompleted();
  }

  @Test
  void aSleeperThatOverstaysLeaves() {
    sleep(ofMinutes(1));
    CompletableFuture<Void> receipt = send();
    net.crash("phone");

    net.run(50);
    assertThat(events).isEmpty();
    net.run(30);
    assertThat(events).containsExactly("LEFT phone");
    assertThat(net.run(30).node("far").isPresent(PHONE)).isFalse();
    assertThat(receipt).isCompletedExceptionally();
  }

  @Test
  void aNewcomerLearnsOfTheSleep() {
    sleep(ofHours(1));

    Earshot newcomer = net.start("newcomer");
    net.sim.link("far", "newcomer");
    net.run(10);

    assertThat(newcomer.presenceOf(PHONE).isAsleep()).isTrue();
  }

  @Test
  void aRestartOutOfReachEndsTheSleepOnceThePartsJoin() {
    sleep(ofHours(1));
    net.crash("phone");
    net.cut("near", "phone");
    net.chain("other", "phone").run(10);
    net.node("phone").messages().onMessage("t", received::add);

    net.sim.link("far", "other");
    net.run(10);

    assertThat(far.presenceOf(PHONE).isAsleep()).isFalse();
    net.await(send());
  }

  @Test
  void aSearchSaysThatItLacksASleeperAndAWatchKeepsItsOffers() {
    phone.publish(Offer.of("key", "value"));
    AtomicReference<List<Match>> watched = new AtomicReference<>();
    far.watch(Query.of("key"), watched::set);
    net.run(5);
    sleep(ofMinutes(10));
    net.run(300);

    LookupResult asleep = net.await(far.search(Query.of("key")));
    assertThat(asleep.isComplete()).isFalse();
    assertThat(net.values("far", "key")).isEmpty();
    assertThat(far.diagnostics().warnings()).anyMatch(text -> text.contains("slept"));
    assertThat(watched.get()).hasSize(1);

    phone.wake();
    net.run(5);
    LookupResult awake = net.await(far.search(Query.of("key").withStaleness(ofHours(1))));
    assertThat(awake.isComplete()).isTrue();
    assertThat(awake.matches()).hasSize(1);
  }

  @Test
  void aWatchThatBeginsDuringTheSleepGetsTheOffersAfterIt() {
    phone.publish(Offer.of("key", "value"));
    sleep(ofMinutes(5));
    AtomicReference<List<Match>> watched = new AtomicReference<>();
    far.watch(Query.of("key"), watched::set);

    net.run(330);

    assertThat(watched.get()).hasSize(1);
  }

  @Test
  void sleepingMostOfEachMinuteSavesFourDatagramsInFive() {
    long awake = datagramsOfTenMinutes(() -> {});
    long asleep =
        datagramsOfTenMinutes(
            () -> {
              var unused = phone.sleep(ofSeconds(55));
            });

    assertThat(5 * asleep).isLessThan(awake);
    assertThat(received).hasSize(20);
    assertThat(events).isEmpty();
  }

  private long datagramsOfTenMinutes(Runnable eachMinute) {
    List<ByteBuffer> sent = net.record("phone");
    for (int minute = 0; minute < 10; minute++) {
      eachMinute.run();
      net.run(20);
      var unused = send();
      net.run(40);
    }
    return sent.size();
  }

  @Test
  void aTimeOutOfRangeIsRefused() {
    for (Duration time : List.of(Duration.ZERO, ofSeconds(-1), ofHours(25))) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> phone.sleep(time))
          .withMessageContaining("24 hours");
    }
  }
}
