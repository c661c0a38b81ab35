package dev.earshot.lookup;

class PdiWatchTest extends WatchContract {
  @Override
  String provider() {
    return "pdi";
  }
}
