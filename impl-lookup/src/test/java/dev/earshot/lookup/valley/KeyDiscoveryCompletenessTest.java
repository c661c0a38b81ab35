package dev.earshot.lookup.valley;

import dev.earshot.Earshot;
import dev.earshot.testkit.contract.CompletenessContract;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(WithoutLongSearches.class)
class KeyDiscoveryCompletenessTest extends CompletenessContract {
  @Override
  protected String provider() {
    return "valley-walk";
  }

  @Override
  protected Earshot.Builder configure(Earshot.Builder node) {
    return node.set("valley-walk.mode", "kd");
  }
}
