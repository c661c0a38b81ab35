package dev.earshot.lookup;

class ValleyWalkLookupTest extends LookupContract {
  @Override
  String provider() {
    return "valley-walk";
  }
}
