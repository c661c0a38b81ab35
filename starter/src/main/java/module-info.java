/** The one module that an app requires: the API, the node and every provider. */
module dev.earshot {
  requires transitive dev.earshot.api;
  requires dev.earshot.bloom;
  requires dev.earshot.core;
  requires dev.earshot.lookup;
  requires dev.earshot.mail;
  requires dev.earshot.neighbors;
  requires dev.earshot.pdi;
  requires dev.earshot.phase;
  requires dev.earshot.rapid;
  requires dev.earshot.route;
  requires dev.earshot.speed;
  requires dev.earshot.udp;
}
