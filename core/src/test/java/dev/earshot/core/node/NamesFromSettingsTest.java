package dev.earshot.core.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.earshot.Earshot;
import dev.earshot.core.thread.SystemHost;
import dev.earshot.spi.Host;
import java.lang.reflect.Proxy;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The id and the network from outside the code. */
class NamesFromSettingsTest {
  private Map<String, String> properties = Map.of();
  private Map<String, String> environment = Map.of("EARSHOT_NETWORK", "lab", "EARSHOT_ID", "e");

  @Test
  void theCodeBeatsPropertiesWhichBeatTheEnvironment() {
    assertThat(names(Earshot.builder())).isEqualTo("e in lab");
    properties = Map.of("earshot.network", "hall", "earshot.id", "p");
    assertThat(names(Earshot.builder())).isEqualTo("p in hall");
    assertThat(names(Earshot.builder("code").id("c"))).isEqualTo("c in code");
  }

  @Test
  void inTheCodeTheLastWordCounts() {
    assertThat(names(Earshot.builder("a").id("b").set("network", "c").set("id", "d")))
        .isEqualTo("d in c");
    assertThat(names(Earshot.builder("a").set("id", "d").id("b"))).isEqualTo("b in a");
  }

  @Test
  void anEmptyIdIsNone() {
    environment = Map.of("EARSHOT_ID", "");
    assertThat(names(Earshot.builder("a"))).matches("[\\w-]+-[0-9a-f]{8} in a");
  }

  @Test
  void aMissingNetworkAndABadIdAreNamed() {
    environment = Map.of();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> names(Earshot.builder()))
        .withMessageContainingAll("earshot.network", "EARSHOT_NETWORK");
    environment = Map.of("EARSHOT_ID", "x".repeat(1_000));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> names(Earshot.builder("a")))
        .withMessageContaining("EARSHOT_ID");
  }

  private String names(Earshot.Builder builder) {
    Host real = new SystemHost();
    Host host =
        (Host)
            Proxy.newProxyInstance(
                Host.class.getClassLoader(),
                new Class<?>[] {Host.class},
                (proxy, method, arguments) ->
                    switch (method.getName()) {
                      case "properties" -> properties;
                      case "environment" -> environment;
                      default -> method.invoke(real, arguments);
                    });
    try (Earshot node = builder.with(Host.class, host).transport(new Silence()).start()) {
      assertThat(node.diagnostics().warnings()).isEmpty();
      assertThat(node.diagnostics().settings()).containsEntry("id", node.id().value());
      return node.id() + " in " + node.diagnostics().settings().get("network");
    }
  }
}
