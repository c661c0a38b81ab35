package dev.earshot.phase;

import dev.earshot.testkit.contract.PresenceContract;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@ValueSource(strings = {"quiet", "periodic"})
class PhaseContractTest extends PresenceContract {
  PhaseContractTest(String mode) {
    super("phase.mode", mode);
  }
}
