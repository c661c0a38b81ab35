package dev.earshot.lookup.valley;

import dev.earshot.testkit.contract.WatchContract;

class ValleyWalkWatchTest extends WatchContract {
  @Override
  protected String provider() {
    return "valley-walk";
  }
}
