package dev.earshot.cli.doctor;

/** Everything that the doctor can say: a kind, what was seen, and the remedy. */
enum Symptom {
  ONLY_LOOPBACK(
      "no-interface",
      "No interface but loopback is up with an address, so only nodes on this host can meet.",
      "Connect this host to a network. A running node needs no restart for that."),
  NO_MULTICAST_INTERFACE(
      "no-multicast",
      "Multicast goes out on no interface that leads to other hosts (%s).",
      "Name another node's host, as in --set udp.peers=HOST, or let udp.interfaces and udp.group"
          + " allow an interface that has multicast."),
  MULTICAST_DROPPED(
      "no-multicast",
      "The node at %s answers by unicast, but no multicast passes between it and this host. An"
          + " access point, a router or a VPN on the way drops it, or a firewall drops IGMP, or udp.group differs.",
      "Link the nodes by unicast, with --set udp.peers=%s on this side, or let multicast and IGMP pass."),
  MULTICAST_ON_OTHER_PORT(
      "no-multicast",
      "The node at %s answers by unicast, but its udp.port is another than this node's, so their"
          + " multicasts miss each other.",
      "Give both the same udp.port, or link them with --set udp.peers=%s on this side."),
  MULTICAST_ONE_WAY(
      "no-multicast",
      "Multicast passes one way only: %s is heard, and answers by unicast, but this host's"
          + " multicast does not reach it. The access point or that host's firewall drops it.",
      "Link the nodes by unicast, with --set udp.peers=%s on this side, or let multicast pass."),
  LINKED_BY_UNICAST(
      "no-multicast",
      "No multicast comes from %s: the access point or a router drops it, or that node sends none."
          + " The link rests on udp.peers.",
      "Keep udp.peers. A node that neither lists a peer nor is listed may meet nobody."),
  OWN_INPUT_DROPPED(
      "firewall",
      "This host's firewall drops multicast to UDP port %2$d on %1$s: even the node's own does not"
          + " come back.",
      "On this host, let UDP in from the local network: multicast to port %2$d, and unicast to the"
          + " ports that the system picks. Let IGMP and ICMPv6 in too."),
  OWN_OUTPUT_REFUSED(
      "firewall",
      "This host refuses to send the node's multicasts on %s: its firewall stops them.",
      "On this host, let UDP out to the local network: multicast to port %2$d, and unicast to any"
          + " port. Let IGMP and ICMPv6 out too."),
  THEIR_INPUT_DROPPED(
      "firewall",
      "%s is heard, but does not hear this node, so the link is one-way. Its host does answer other"
          + " packets: a firewall there or on the way drops the node's UDP.",
      "On %s, let UDP in from the local network: at port %d, and at the ports that the system"
          + " picks. 'earshot doctor' there checks that host's firewall."),
  UNICAST_DROPPED(
      "firewall",
      "Multicast passes both ways, but unicast to %s goes unanswered, so messages and lookups go by"
          + " multicast, which is slower. A firewall here or there drops unicast, or that host's"
          + " route back leads elsewhere.",
      "On both hosts, let UDP in from the local network at the ports that the system picks (32768"
          + " to 60999 on Linux), not only at %2$d. 'earshot doctor' there checks that host's routes."),
  MESSAGE_LOST(
      "firewall",
      "A direct message to %s got no answer, though beacons pass both ways. That node has"
          + " route=none; or a firewall drops unicast, and the node is too old to answer by"
          + " multicast.",
      "On both hosts, let UDP in from the local network at the ports that the system picks (32768"
          + " to 60999 on Linux), not only at %2$d."),
  CLIENTS_ISOLATED(
      "client-isolation",
      "Multicast passes both ways, but %s does not answer ARP, so no unicast reaches it. The access"
          + " point or the switch keeps its clients apart. Nodes then use multicast, which is slower.",
      "Turn client isolation off at the access point, or use another network."),
  STRAY_ROUTE(
      "wrong-route",
      "This host's route to %s leads through %s, which is down or is not where that node is heard."
          + " A pulled cable or a VPN leaves such a route. Nodes then use multicast, which is slower.",
      "Take %2$s down or remove its route, or have the VPN leave the local network out."),
  REVERSE_PATH_FILTER(
      "reverse-path-filter",
      "This host's reverse-path filter (rp_filter) dropped %s packets from addresses to which it"
          + " has no route by that interface. Nodes in another IPv4 subnet on this wire meet this one"
          + " only if both have link-local IPv6.",
      "Give the hosts addresses in one subnet, or turn IPv6 on at both, or set"
          + " net.ipv4.conf.all.rp_filter and that of the interface to 0."),
  PORT_FILTERED(
      "firewall",
      "The host %s is there, but neither answers at port %d nor refuses. Most likely a firewall"
          + " drops the node's UDP. A node with another network name, key or version, where no"
          + " multicast passes, would be as silent.",
      "On %s and on this host, let UDP in from the local network: at port %d, and at the ports"
          + " that the system picks. 'earshot doctor' there checks that host's firewall."),
  ONE_WAY(
      "one-way-link",
      "%s is heard, but nothing that this host sends gets an answer. A one-way link is not used.",
      "Run 'earshot doctor' there: it shows whether that host's firewall drops all input. If not,"
          + " look at the way there: a weaker radio here, a switch's filter, a wrong netmask, or rp_filter there."),
  OTHER_KEY(
      "wrong-key",
      "A node of the network %2$s at %1$s has another key than this one.",
      "Give every node the same key, in the setting key or key.file. Look for a stray EARSHOT_KEY."),
  KEY_NEEDED(
      "wrong-key",
      "A node of the network %2$s at %1$s has a key, and this one has none.",
      "Give this node the network's key, as in --set key.file=FILE."),
  KEY_ABSENT(
      "wrong-key",
      "A node of the network %2$s at %1$s has no key, and this one has.",
      "Give that node the network's key too, in the setting key or key.file."),
  OTHER_NETWORK(
      "other-network",
      "A node at %s has another network name than %s. Names travel only as hashes, so it cannot be"
          + " shown.",
      "If it should meet this one, give both the same name (--network); letter case counts. If"
          + " not, it does no harm."),
  OTHER_VERSION(
      "other-version",
      "A node of the network %2$s at %1$s speaks another version of the wire format.",
      "Upgrade the older nodes, until all have releases of Earshot with one wire format."),
  SAME_ID(
      "id-clash",
      "The nodes at %2$s run with the same id, %1$s. Peers see only one of them.",
      "Give each node an id of its own, or none: the default has a random suffix."),
  ID_TAKEN(
      "id-clash",
      "The id %s is in use %s. A second node with it would clash.",
      "Unless that is the very node that you mean, choose another id, or none: the default has a"
          + " random suffix."),
  LOSSY(
      "lossy-link",
      "A quarter or more of the datagrams from %s are lost. Nodes repair that, but answers take"
          + " longer.",
      "Bring the devices closer, or put a relay between them: 'earshot node'."),
  CHANNEL_FULL(
      "full-channel",
      "The channel is full: %s. Nodes hold back, so calls take longer or fail with OVERLOADED.",
      "Have the apps send less, raise beacon.interval on all nodes, or use a faster link. On Wi-Fi,"
          + " raise the access point's multicast rate. If link.rate is set, check it."),
  CHANNEL_WAS_FULL(
      "full-channel",
      "The channel was full for a while, and is no longer: %s.",
      "That is usual when many nodes start together. Run 'earshot doctor --wait 60s' to see whether"
          + " it comes back."),
  UNKNOWN_NAME(
      "no-answer", "The name %s has no address.", "Check its spelling, or give the address."),
  CANNOT_SEND(
      "no-answer",
      "This host cannot send to %s: no route leads there, or a firewall refuses.",
      "Check the address, this host's routes, and the firewalls of both hosts."),
  PORT_CLOSED(
      "no-answer",
      "The host %s says that port %d is closed: no node runs there with this udp.port, or its"
          + " firewall rejects the call.",
      "Start a node there, with the same udp.port. If one runs, run 'earshot doctor' there."),
  HOST_SILENT(
      "no-answer",
      "Nothing comes from %s: it is off, its address is another, or the link fails in one"
          + " direction or both.",
      "Check the address. Then keep 'earshot node' running here, and run 'earshot doctor' there:"
          + " if the link is one-way, it shows at the end that hears."),
  SILENCE(
      "silence",
      "No %s was heard. Silence cannot tell these apart: none is running; the network drops"
          + " multicast; the others have another udp.port or udp.group; or a firewall or a broken"
          + " link stops all that they send.",
      "Start 'earshot node' with the same network name on another host, then run 'earshot doctor"
          + " HOST' here with that host's address."),
  WARNING("warning", "%s", "Correct the setting that it names.");

  /** The word by which scripts and docs/guides/troubleshooting.md know it. */
  final String kind;

  private final String what;
  private final String remedy;

  Symptom(String kind, String what, String remedy) {
    this.kind = kind;
    this.what = what;
    this.remedy = remedy;
  }

  /** Returns it as a fault. Both of its texts draw on the values. */
  Finding with(Object... values) {
    return new Finding(this, true, what.formatted(values), remedy.formatted(values));
  }
}
