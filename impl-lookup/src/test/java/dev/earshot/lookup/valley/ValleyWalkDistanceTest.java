package dev.earshot.lookup.valley;

import dev.earshot.testkit.contract.DistanceContract;

class ValleyWalkDistanceTest extends DistanceContract {
  @Override
  protected String provider() {
    return "valley-walk";
  }
}
