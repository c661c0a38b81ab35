package dev.earshot.core.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.core.link.BeaconInterval;
import dev.earshot.core.metrics.Warnings;
import dev.earshot.core.security.Aliases;
import dev.earshot.spi.Setting;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
  private static final Setting<Duration> INTERVAL = BeaconInterval.SETTING;
  private static final String KEY = INTERVAL.key();

  private final Warnings warnings = new Warnings();

  private Settings settings(
      Map<String, String> built, Map<String, String> properties, Map<String, String> environment) {
    List<Setting<?>> known = List.of(INTERVAL, Aliases.SECRETS, Aliases.FRIEND);
    return new Settings(known, built, properties, environment, warnings);
  }

  private Settings built(String key, String value) {
    return settings(Map.of(key, value), Map.of(), Map.of());
  }

  @Test
  void theBuilderBeatsPropertiesWhichBeatTheEnvironment() {
    Map<String, String> property = Map.of("earshot." + KEY, "4s", "user.name", "x");
    Map<String, String> variable = Map.of("EARSHOT_BEACON_INTERVAL", "5s", "HOME", "x");
    assertThat(settings(Map.of(KEY, "3s"), property, variable).get(INTERVAL)).hasSeconds(3);
    assertThat(settings(Map.of(), property, variable).get(INTERVAL)).hasSeconds(4);
    assertThat(settings(Map.of(), Map.of(), variable).get(INTERVAL)).hasSeconds(5);
    assertThat(settings(Map.of(), Map.of(), Map.of()).get(INTERVAL)).hasSeconds(2);
    assertThat(warnings.all()).isEmpty();
  }

  @Test
  void anUnknownKeyIsNamedWithItsValueAndTheNearestKey() {
    assertThatThrownBy(() -> built("becon.interval", "1s"))
        .hasMessageContainingAll("becon.interval", "1s", KEY);
    assertThatThrownBy(() -> settings(Map.of(), Map.of("earshot.beacon", "1s"), Map.of()))
        .hasMessageContainingAll("system properties", KEY);
  }

  @Test
  void anUnknownVariableOnlyWarns() {
    settings(Map.of(), Map.of(), Map.of("EARSHOT_BEACON", "1s"));
    assertThat(warnings.all()).singleElement().asString().contains("EARSHOT_BEACON_INTERVAL");
  }

  @ParameterizedTest
  @CsvSource({"250ms, 250", "1.5s, 1500", "' 2 S ', 2000", "0.25m, 15000"})
  void durationsTakeAUnit(String text, long millis) {
    assertThat(built(KEY, text).get(INTERVAL)).hasMillis(millis);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "2", "-1s", "2h", "fast", "999999999d"})
  void aBadValueIsNamedWithWhatWouldBeValid(String text) {
    assertThatThrownBy(() -> built(KEY, text))
        .hasMessageContainingAll(KEY, '"' + text + '"', "from 100ms to 1h");
  }

  @Test
  void secretsStayOutOfErrorsAndDiagnostics() {
    String secret = "correct horse battery";
    assertThat(built("private.secrets", secret).shown()).containsEntry("private.secrets", "***");
    assertThatThrownBy(() -> built("private.secrets", "hunter2"))
        .hasMessageNotContaining("hunter2");
    assertThatThrownBy(() -> built("private.secret", secret)).hasMessageNotContaining(secret);
    assertThatThrownBy(() -> built("privat.friend.bob", secret)).hasMessageNotContaining(secret);
  }

  @Test
  void aFriendsIdKeepsItsCaseInTheEnvironment() {
    String secret = "correct horse battery";
    Settings settings = settings(Map.of(), Map.of(), Map.of("EARSHOT_PRIVATE_FRIEND_Bob", secret));
    assertThat(settings.getAll(Aliases.FRIEND)).isEqualTo(Map.of("Bob", List.of(secret)));
  }
}
