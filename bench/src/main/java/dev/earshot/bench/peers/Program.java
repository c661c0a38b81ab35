package dev.earshot.bench.peers;

import dev.earshot.bench.peers.Testbed.Call;

/** What runs a node on one host, as often as it is asked to. */
interface Program {
  Call start(String name);

  Call stop();

  Process process();
}
