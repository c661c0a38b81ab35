package dev.earshot.udp.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.InterfaceAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class NicTest {
  @Test
  void anAddressWhoseBindingIsNullIsKeptAndTheOthersKeepTheirPrefixes() throws SocketException {
    InetAddress loopback = Addresses.of("127.0.0.1");
    InetAddress unbound = Addresses.of("10.0.0.7");
    List<InterfaceAddress> bindings =
        new ArrayList<>(NetworkInterface.getByInetAddress(loopback).getInterfaceAddresses());
    bindings.add(0, null);

    assertThat(Nic.subnetOf(unbound, 1, bindings)).isEqualTo(new Subnet(unbound, 32));
    assertThat(Nic.subnetOf(loopback, 1, bindings)).isEqualTo(new Subnet(loopback, 8));
  }
}
