package dev.earshot.lookup.rigs;

import dev.earshot.testkit.contract.LookupContract;

class RigsLookupTest extends LookupContract {
  @Override
  protected String provider() {
    return "rigs";
  }
}
