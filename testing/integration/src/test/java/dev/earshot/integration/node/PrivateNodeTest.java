package dev.earshot.integration.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.Earshot;
import dev.earshot.testkit.TestNetwork;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PrivateNodeTest {
  private static final String FAMILY = "a secret for the family";

  @ParameterizedTest
  @CsvSource({"presence, bloom", "phase.mode, quiet", "phase.mode, periodic"})
  void aPrivateNodeSaysWhatItGivesUp(String key, String value) {
    TestNetwork net = new TestNetwork(1, key, value);
    Earshot bob = net.start("bob", "private.secrets", FAMILY);
    assertThatThrownBy(() -> bob.lookup("map")).hasMessageContaining("private node");
    assertThat(bob.diagnostics().toString()).doesNotContain(FAMILY);
    assertThatThrownBy(() -> net.start("carol", "private.secrets", FAMILY, "lookup", "pdi"))
        .hasMessageContainingAll("lookup=pdi", "private.secrets");
  }
}
