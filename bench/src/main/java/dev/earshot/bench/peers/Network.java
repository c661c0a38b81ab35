package dev.earshot.bench.peers;

/** Who hears whom. The last node is the one that comes and goes. */
enum Network {
  LAN10("LAN of 10", 10),
  LAN30("LAN of 30", 30),
  CHAIN("Chain of 10 hops", 11),
  SLOW("20 on 1 Mbit/s", 20);

  final String title;
  final int nodes;

  Network(String title, int nodes) {
    this.title = title;
    this.nodes = nodes;
  }

  boolean inRange(int a, int b) {
    return this == CHAIN ? Math.abs(a - b) == 1 : a != b;
  }

  int last() {
    return nodes - 1;
  }
}
