package dev.earshot.toolkit.radio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoRaTest {
  @ParameterizedTest
  @CsvSource({
    "ShortTurbo, 21875, 24, 81",
    "short-fast, 10938, 48, 163",
    "MEDIUM_FAST, 3516, 160, 519",
    "SF7BW62.5, 2734, 191, 652",
    "LongFast, 1074, 559, 1747",
    "sf12bw125cr8, 183, 3285, 11411"
  })
  void givesTheRateAndTheAirtime(String name, long rate, long beaconMillis, long fullMillis) {
    LoRa lora = LoRa.named(name);
    assertThat(lora.bitsPerSecond()).isEqualTo(rate);
    assertThat(Math.round(lora.airtimeNanos(41) / 1e6)).isEqualTo(beaconMillis);
    assertThat(Math.round(lora.airtimeNanos(200) / 1e6)).isEqualTo(fullMillis);
  }

  @Test
  void namesWhatIsWrong() {
    assertThatThrownBy(() -> LoRa.named("Fast")).hasMessageContainingAll("'Fast'", "LongFast");
    assertThatThrownBy(() -> LoRa.named("SF13BW125")).hasMessageContaining("spreading factor");
  }
}
