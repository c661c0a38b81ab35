package dev.earshot.cli.doctor;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.PortUnreachableException;
import java.net.SocketTimeoutException;

/** How a host responds to a UDP probe and a ping, when no node there answers. */
enum HostProbe {
  /** The name has no address. */
  UNKNOWN_NAME,
  /** This host has no route to it, or may not send. */
  CANNOT_SEND,
  /** Nothing listens at the port, or a firewall says so. */
  PORT_CLOSED,
  /** It answers a ping, and drops the datagram silently. */
  ANSWERS_PING,
  /** It answers only ARP, which no IP firewall filters. */
  ANSWERS_ARP,
  NOTHING;

  private static final int TIMEOUT_MILLIS = 1_100;

  static HostProbe of(HostPort target) {
    InetAddress address = target.addresses().stream().findFirst().orElse(null);
    if (address == null) {
      return UNKNOWN_NAME;
    }
    try (DatagramSocket socket = new DatagramSocket()) {
      socket.setSoTimeout(TIMEOUT_MILLIS);
      socket.connect(new InetSocketAddress(address, target.port()));
      // Linux sends one ICMP error a second, and the node's datagrams may have used it up.
      sendProbe(socket);
      sendProbe(socket);
    } catch (PortUnreachableException e) {
      return PORT_CLOSED;
    } catch (IOException e) {
      return CANNOT_SEND;
    }
    if (answersPing(address)) {
      return ANSWERS_PING;
    }
    return LinuxTables.arp(address) == LinuxTables.Arp.ANSWERED ? ANSWERS_ARP : NOTHING;
  }

  private static void sendProbe(DatagramSocket socket) throws IOException {
    try {
      socket.send(new DatagramPacket(new byte[1], 1));
      socket.receive(new DatagramPacket(new byte[1], 1));
    } catch (SocketTimeoutException expected) {
      // Only an ICMP error tells anything, and a timeout does not.
    }
  }

  private static boolean answersPing(InetAddress address) {
    try {
      return address.isReachable(TIMEOUT_MILLIS);
    } catch (IOException e) {
      return false;
    }
  }
}
