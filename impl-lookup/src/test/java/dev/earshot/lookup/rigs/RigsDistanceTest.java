package dev.earshot.lookup.rigs;

import dev.earshot.testkit.contract.DistanceContract;

class RigsDistanceTest extends DistanceContract {
  @Override
  protected String provider() {
    return "rigs";
  }
}
