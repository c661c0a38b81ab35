package dev.earshot.pdi;

import dev.earshot.testkit.contract.LookupContract;

class PdiLookupTest extends LookupContract {
  @Override
  protected String provider() {
    return "pdi";
  }
}
