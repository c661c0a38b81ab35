package dev.earshot.lookup.valley;

import dev.earshot.testkit.contract.LookupContract;

class ValleyWalkLookupTest extends LookupContract {
  @Override
  protected String provider() {
    return "valley-walk";
  }
}
