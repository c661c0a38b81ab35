package dev.earshot.integration.radio;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.testkit.TestNetwork;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DutyTest {
  private static final NodeId B = NodeId.of("b");

  private final TestNetwork net = new TestNetwork(1);

  private void start(String preset, String duty) {
    net.sim.lora(preset);
    net.set("link.duty", duty);
    net.chain("a", "b").node("b").messages().onMessage("t", message -> {});
  }

  /** Offers the node more than any duty carries. */
  private void flood(Duration time) {
    Earshot a = net.node("a");
    for (long minute = 0; minute < time.toMinutes(); minute++) {
      var unusedSend = a.messages().send(B, "t", new byte[1_500]);
      var unusedBroadcast = a.messages().broadcast("t", new byte[1_500]);
      net.sim.run(ofMinutes(1));
    }
  }

  @ParameterizedTest
  @CsvSource({"LongFast, 1", "LongFast, 10", "ShortTurbo, 1"})
  void aNodeThatSendsAllItCanKeepsItsDutyAndStaysPresent(String preset, int percent) {
    start(preset, percent + "%");
    net.sim.run(ofHours(2));

    flood(ofHours(4));

    Duration allowed = ofHours(percent).dividedBy(100);
    assertThat(net.sim.airtimeInBusiestHour("a")).isBetween(allowed.dividedBy(2), allowed);
    assertThat(net.sim.airtimeInBusiestHour("b")).isLessThan(allowed);
    assertThat(net.total("links.lost")).isZero();
    assertThat(net.node("a").diagnostics().warnings()).anyMatch(text -> text.contains("duty"));
  }

  @Test
  void restartsBringLittleNewCredit() {
    start("ShortFast", "2%");
    for (int run = 0; run < 12; run++) {
      flood(ofMinutes(15));
      net.crash("a");
      net.start("a");
    }

    assertThat(net.sim.airtimeInBusiestHour("a")).isLessThan(ofHours(2).dividedBy(100));
  }

  @Test
  void aMessageThatTheDutyHasNoRoomForFailsAtOnce() {
    start("LongFast", "1%");
    net.sim.run(ofHours(1));

    assertThatThrownBy(() -> net.await(net.node("a").messages().send(B, "t", new byte[20_000])))
        .hasMessageContaining("duty has no airtime");
  }

  @Test
  void beaconsGiveWayToTheDutyWhateverIsSet() {
    net.set("beacon.interval", "2s");
    start("LongFast", "1%");

    net.sim.run(ofHours(3));

    assertThat(net.sim.airtimeInBusiestHour("a")).isLessThan(Duration.ofSeconds(36));
    assertThat(net.peers("a")).containsExactly("b");
    assertThat(net.node("a").diagnostics().warnings()).anyMatch(w -> w.contains("beacon.interval"));
  }

  @Test
  void aDutyNeedsARate() {
    assertThatThrownBy(() -> net.start("a", "link.duty", "1%")).hasMessageContaining("link.rate");
  }

  @Test
  void aDutyWithoutRoomForADatagramSaysWhatWouldDo() {
    assertThatThrownBy(() -> start("LongSlow", "0.1%"))
        .hasMessageContainingAll("3.6 s of airtime", "a duty of 1% or more");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "0%", "1", "10", "101%", "-1%", "NaN", "1e-2"})
  void aBadDutyIsRefused(String duty) {
    assertThatThrownBy(() -> start("LongFast", duty)).hasMessageContainingAll("link.duty", "1%");
  }
}
