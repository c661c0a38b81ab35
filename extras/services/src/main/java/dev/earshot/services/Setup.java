package dev.earshot.services;

import dev.earshot.Earshot;
import dev.earshot.services.support.Futures;
import dev.earshot.services.tcp.SelectorLoop;
import dev.earshot.streams.Streams;
import java.util.concurrent.atomic.AtomicLong;

/** The parts of which a node's services have one each. */
final class Setup {
  final Earshot node;
  final Streams streams;
  final Futures futures;
  final SelectorLoop loop = new SelectorLoop();
  final ProblemLog problems = new ProblemLog();
  final HostAddresses addresses;
  final Forwarder forwarder;

  /** Numbers this node's records. */
  final AtomicLong serials = new AtomicLong();

  /** Numbers the picks, so that the instance whose turn is longest ago can be found. */
  final AtomicLong turns = new AtomicLong();

  Setup(Earshot node) {
    this.node = node;
    streams = Streams.on(node);
    futures = new Futures(node);
    addresses = new HostAddresses(node);
    forwarder = new Forwarder(loop, streams, problems);
  }
}
