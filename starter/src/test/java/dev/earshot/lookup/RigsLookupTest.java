package dev.earshot.lookup;

class RigsLookupTest extends LookupContract {
  @Override
  String provider() {
    return "rigs";
  }
}
