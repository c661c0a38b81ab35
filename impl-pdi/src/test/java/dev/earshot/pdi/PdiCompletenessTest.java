package dev.earshot.pdi;

import dev.earshot.testkit.contract.CompletenessContract;

class PdiCompletenessTest extends CompletenessContract {
  @Override
  protected String provider() {
    return "pdi";
  }
}
