package dev.earshot.udp.config;

import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The host's interfaces that are up with an address, at one moment.
 *
 * @param handles the system's objects by index, kept because to look one up is another scan
 */
public record InterfaceScan(List<Nic> nics, Map<Integer, NetworkInterface> handles) {
  public static final InterfaceScan EMPTY = new InterfaceScan(List.of(), Map.of());

  /** Asks the system. On Windows each flag of an interface costs a listing of all adapters. */
  public static InterfaceScan take() throws SocketException {
    List<Nic> nics = new ArrayList<>();
    Map<Integer, NetworkInterface> handles = new HashMap<>();
    for (NetworkInterface each : Collections.list(NetworkInterface.getNetworkInterfaces())) {
      try {
        if (each.getInetAddresses().hasMoreElements() && each.isUp()) {
          nics.add(Nic.of(each));
          handles.put(each.getIndex(), each);
        }
      } catch (SocketException vanished) {
        // It was deleted since the list was made.
      }
    }
    return new InterfaceScan(List.copyOf(nics), Map.copyOf(handles));
  }
}
