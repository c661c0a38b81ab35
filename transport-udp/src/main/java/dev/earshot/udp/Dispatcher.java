package dev.earshot.udp;

import dev.earshot.spi.Transport.Receiver;
import dev.earshot.udp.socket.Endpoint;
import dev.earshot.udp.socket.GroupSockets;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.function.LongConsumer;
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
    Ipv6Fallback fallback,
    LastBroadcast lastBroadcast,
    Predicate<InetSocketAddress> isOwn) {
  /** Takes another socket's datagram from a group in which this node sends too, or only listens. */
  void onMulticast(GroupSockets group, boolean sending, InetSocketAddress from, byte[] datagram) {
    CookieMessage message = CookieMessage.decode(datagram);
    InetAddress announced = message == null ? null : message.announced();
    if (announced != null) {
      // The system drops IPv4 from its own addresses, so a second interface is never heard there.
      if (!interfaces.plan().isLocal(announced)) {
        fallback.onAnnouncement(group, from.getAddress(), announced);
      }
      return;
    }
    fallback.onMulticast(group, from.getAddress());
    if (!sending) {
      // The sender has no other way to this node, so it is answered by unicast. An answer in the
      // group would make all listeners there send too, and go on after the sender has gone.
      onCall(new Endpoint(from, group.multicastSender), datagram);
      return;
    }
    Endpoint sender = returnPath(group, from);
    if (group.isIntroducing() && sender.viaGroup == null) {
      deliver(sender, datagram, run -> lastBroadcast.resend(last -> group.introduce(from, last)));
    } else {
      deliver(sender, datagram);
    }
  }

  /** Takes a unicast from a neighbour that has heard this node's multicasts. */
  void onUnicast(GroupSockets group, InetSocketAddress from, byte[] datagram) {
    fallback.onUnicast(group, from.getAddress());
    deliver(returnPath(group, from), datagram);
  }

  /** Takes a datagram from a node that this one's multicasts do not reach. */
  void onCall(Endpoint from, byte[] datagram) {
    if (!isOwn.test(from)) {
      deliver(from, datagram, run -> callers.onOpened(from, run));
    }
  }

  void deliver(Endpoint from, byte[] datagram) {
    deliver(from, datagram, run -> {});
  }

  private void deliver(Endpoint from, byte[] datagram, LongConsumer onOpened) {
    CookieMessage message = CookieMessage.decode(datagram);
    if (message == null) {
      receiver.receive(from, ByteBuffer.wrap(datagram), onOpened);
    } else {
      validator.onMessage(from, message);
    }
  }

  private Endpoint returnPath(GroupSockets group, InetSocketAddress from) {
    boolean hasRoute = interfaces.plan().routesThrough(group.membership.index(), from.getAddress());
    return new Endpoint(from, group.unicastSender, hasRoute ? null : group);
  }
}
