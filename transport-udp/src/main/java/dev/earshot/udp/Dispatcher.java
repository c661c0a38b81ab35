package dev.earshot.udp;

import dev.earshot.spi.Transport.Receiver;
import dev.earshot.udp.socket.Endpoint;
import dev.earshot.udp.socket.GroupSockets;
import io.vertx.core.buffer.Buffer;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.function.Predicate;

/**
 * Finds the return path of each datagram that arrives, and passes it to the address validator or
 * the node. For the event loop only.
 *
 * @param isOwn tells whether an address is that of one of this node's sockets
 */
record Dispatcher(
    Receiver receiver,
    InterfaceMonitor interfaces,
    AddressValidator validator,
    CallerAdmission callers,
    LastBroadcast lastBroadcast,
    Predicate<InetSocketAddress> isOwn) {
  /** Takes a datagram from a group in which this node sends too, or only listens. */
  void onMulticast(GroupSockets group, boolean sending, InetSocketAddress from, Buffer datagram) {
    if (from.equals(group.multicastSender.local())) {
      group.onLoopback();
    } else if (sending) {
      Endpoint sender = returnPath(group, from);
      if (sender.destination.equals(from)) {
        lastBroadcast.resend(last -> group.introduce(from, last));
      }
      deliver(sender, datagram);
    } else {
      // The sender has no other way to this node, so it is answered by unicast. An answer in the
      // group would make all listeners there send too, and go on after the sender has gone.
      onCall(new Endpoint(from, group.multicastSender), datagram);
    }
  }

  /** Takes a unicast from a neighbour that has heard this node's multicasts. */
  void onUnicast(GroupSockets group, InetSocketAddress from, Buffer datagram) {
    deliver(returnPath(group, from), datagram);
  }

  /** Takes a datagram from a node that this one's multicasts do not reach. */
  void onCall(Endpoint from, Buffer datagram) {
    if (!isOwn.test(from)) {
      callers.onCall(from, datagram);
      deliver(from, datagram);
    }
  }

  void deliver(Endpoint from, Buffer datagram) {
    if (!validator.consume(from, datagram)) {
      receiver.receive(from, ByteBuffer.wrap(datagram.getBytes()));
    }
  }

  private Endpoint returnPath(GroupSockets group, InetSocketAddress from) {
    return interfaces.plan().routesThrough(group.membership.index(), from.getAddress())
        ? new Endpoint(from, group.unicastSender)
        : new Endpoint(from, group.multicastSender, group.address);
  }
}
