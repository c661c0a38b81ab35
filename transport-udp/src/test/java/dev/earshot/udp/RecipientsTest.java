package dev.earshot.udp;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.udp.Recipients.Admission;
import dev.earshot.udp.config.Addresses;
import dev.earshot.udp.socket.Endpoint;
import dev.earshot.udp.socket.UdpMeters;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RecipientsTest {
  private long now = -SECONDS.toNanos(5);
  private final Recipients recipients =
      new Recipients(
          Duration.ofSeconds(2), () -> now, UdpMeters.of(new FakeContext(Map.of(), null).context));

  @Test
  void aSilentCallerIsForgottenAndAListedPeerIsNot() {
    recipients.setListed(List.of(at(1)));
    recipients.heardCaller(at(2), 2);
    recipients.heardCaller(at(3), 3);

    now += SECONDS.toNanos(10);
    recipients.heardCaller(at(3), 3);
    now += SECONDS.toNanos(10);
    recipients.forgetSilentCallers();

    assertThat(recipients.size()).isEqualTo(2);
    assertThat(recipients.heardListed(at(1))).isTrue();
  }

  @Test
  void oneHostTakesHalfOfThePlacesAndGetsThemBackAfterItsSilence() {
    for (int port = 1; port <= 2 * Recipients.MAX_CALLERS; port++) {
      recipients.heardCaller(at(port), port);
    }

    assertThat(recipients.size()).isEqualTo(Recipients.MAX_CALLERS / 2);
    assertThat(recipients.heardCaller(at(60_000), 0)).isEqualTo(Admission.REFUSED);
    assertThat(recipients.heardCaller(at(1), 1)).isEqualTo(Admission.KNOWN);
    assertThat(recipients.heardCaller(onHost(2), 0)).isEqualTo(Admission.NEW);

    now += SECONDS.toNanos(13);
    recipients.forgetSilentCallers();
    assertThat(recipients.heardCaller(at(60_000), 0)).isEqualTo(Admission.NEW);
  }

  @Test
  void newCallersDoNotPushOutOldOnes() {
    for (int host = 1; host <= Recipients.MAX_CALLERS; host++) {
      assertThat(recipients.heardCaller(onHost(host), host)).isEqualTo(Admission.NEW);
    }

    assertThat(recipients.heardCaller(onHost(60_000), 0)).isEqualTo(Admission.REFUSED);
    assertThat(recipients.heardCaller(onHost(1), 1)).isEqualTo(Admission.KNOWN);
  }

  @Test
  void oneRunHoldsOnePlaceFromAnyNumberOfPortsAndCannotBeMovedByAnotherHost() {
    for (int port = 1; port <= 100; port++) {
      recipients.heardCaller(at(port), 7);
    }
    assertThat(recipients.size()).isOne();

    recipients.heardCaller(onHost(2), 7);
    assertThat(recipients.size()).isEqualTo(2);
  }

  @Test
  void aListedPeerIsUnansweredAfterSixIntervalsOfSilence() {
    recipients.setListed(List.of(at(1), at(2)));

    now += SECONDS.toNanos(11);
    recipients.heardListed(at(2));
    assertThat(recipients.isUnanswered(at(1))).isFalse();

    now += SECONDS.toNanos(2);
    assertThat(recipients.isUnanswered(at(1))).isTrue();
    assertThat(recipients.isUnanswered(at(2))).isFalse();
  }

  @Test
  void aPeerThatHasAnsweredMayMissTwoOfTheSlowestBeacons() {
    recipients.setListed(List.of(at(1)));
    recipients.heardListed(at(1));

    now += SECONDS.toNanos(51);
    assertThat(recipients.isUnanswered(at(1))).isFalse();
    now += SECONDS.toNanos(2);
    assertThat(recipients.isUnanswered(at(1))).isTrue();
  }

  @Test
  void aPeerThatMovesIsCalledAtItsNewAddressOnly() {
    recipients.setListed(List.of(at(1), at(2)));

    assertThat(recipients.setListed(List.of(at(2), at(3)))).containsExactly(at(3));
    assertThat(recipients.heardListed(at(1))).isFalse();
  }

  private static Endpoint onHost(int host) {
    return new Endpoint(new InetSocketAddress(Addresses.v4(127 << 24 | host), 1), null);
  }

  private static Endpoint at(int port) {
    return new Endpoint(new InetSocketAddress(Addresses.of("127.0.0.1"), port), null);
  }
}
