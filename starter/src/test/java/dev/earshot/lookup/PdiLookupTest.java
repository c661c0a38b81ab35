package dev.earshot.lookup;

class PdiLookupTest extends LookupContract {
  @Override
  String provider() {
    return "pdi";
  }
}
