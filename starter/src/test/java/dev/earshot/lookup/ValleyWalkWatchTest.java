package dev.earshot.lookup;

class ValleyWalkWatchTest extends WatchContract {
  @Override
  String provider() {
    return "valley-walk";
  }
}
