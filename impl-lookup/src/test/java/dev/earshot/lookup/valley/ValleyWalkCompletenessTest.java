package dev.earshot.lookup.valley;

import dev.earshot.testkit.contract.CompletenessContract;

class ValleyWalkCompletenessTest extends CompletenessContract {
  @Override
  protected String provider() {
    return "valley-walk";
  }
}
