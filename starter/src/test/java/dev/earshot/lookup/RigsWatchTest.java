package dev.earshot.lookup;

class RigsWatchTest extends WatchContract {
  @Override
  String provider() {
    return "rigs";
  }
}
