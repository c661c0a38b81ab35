package dev.earshot.pdi;

import dev.earshot.testkit.contract.WatchContract;

class PdiWatchTest extends WatchContract {
  @Override
  protected String provider() {
    return "pdi";
  }
}
