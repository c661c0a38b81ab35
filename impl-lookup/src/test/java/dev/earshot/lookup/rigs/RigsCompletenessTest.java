package dev.earshot.lookup.rigs;

import dev.earshot.testkit.contract.CompletenessContract;

class RigsCompletenessTest extends CompletenessContract {
  @Override
  protected String provider() {
    return "rigs";
  }
}
