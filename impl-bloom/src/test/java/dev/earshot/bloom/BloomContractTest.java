package dev.earshot.bloom;

import dev.earshot.testkit.contract.PresenceContract;

class BloomContractTest extends PresenceContract {
  BloomContractTest() {
    super("presence", "bloom");
  }
}
