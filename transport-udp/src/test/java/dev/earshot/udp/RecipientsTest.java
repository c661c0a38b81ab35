package dev.earshot.udp;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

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
    recipients.heardCaller(at(2));
    recipients.heardCaller(at(3));

    now += SECONDS.toNanos(10);
    recipients.heardCaller(at(3));
    now += SECONDS.toNanos(10);
    recipients.forgetSilentCallers();

    assertThat(recipients.size()).isEqualTo(2);
    assertThat(recipients.heardListed(at(1))).isTrue();
  }

  @Test
  void newCallersDoNotPushOutOldOnes() {
    for (int port = 1; port <= Recipients.MAX_CALLERS; port++) {
      assertThat(recipients.heardCaller(at(port))).isTrue();
    }

    assertThat(recipients.heardCaller(at(60_000))).isFalse();
    assertThat(recipients.heardCaller(at(1))).isTrue();
  }

  @Test
  void aPeerThatMovesIsCalledAtItsNewAddressOnly() {
    recipients.setListed(List.of(at(1), at(2)));

    assertThat(recipients.setListed(List.of(at(2), at(3)))).containsExactly(at(3));
    assertThat(recipients.heardListed(at(1))).isFalse();
  }

  private static Endpoint at(int port) {
    return new Endpoint(new InetSocketAddress(Addresses.of("127.0.0.1"), port), null);
  }
}
