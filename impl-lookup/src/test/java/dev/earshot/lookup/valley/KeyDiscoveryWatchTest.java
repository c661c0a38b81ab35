package dev.earshot.lookup.valley;

import dev.earshot.Earshot;
import dev.earshot.testkit.contract.WatchContract;

class KeyDiscoveryWatchTest extends WatchContract {
  @Override
  protected String provider() {
    return "valley-walk";
  }

  @Override
  protected Earshot.Builder configure(Earshot.Builder node) {
    return node.set("valley-walk.mode", "kd");
  }
}
