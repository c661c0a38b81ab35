package dev.earshot.lookup.rigs;

import dev.earshot.testkit.contract.WatchContract;

class RigsWatchTest extends WatchContract {
  @Override
  protected String provider() {
    return "rigs";
  }
}
