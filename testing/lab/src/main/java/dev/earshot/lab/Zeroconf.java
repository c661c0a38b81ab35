package dev.earshot.lab;

import java.util.ArrayList;
import java.util.List;

/** Debian's python3-zeroconf on a lab's host. */
public final class Zeroconf {
  private static final String BROWSE =
      """
      import sys, zeroconf
      def changed(zeroconf, service_type, name, state_change):
          if state_change.name == "Removed":
              print("gone", name, flush=True)
          elif info := zeroconf.get_service_info(service_type, name):
              at = "%s:%d" % (info.parsed_addresses()[0], info.port)
              print("found", name, info.text, "at", at, flush=True)
      zeroconf.ServiceBrowser(zeroconf.Zeroconf(interfaces=[sys.argv[1]]), sys.argv[2], handlers=[changed])
      print("browsing", flush=True)
      sys.stdin.read()
      """;

  private static final String REGISTER =
      """
      import socket, sys, zeroconf
      own, kind, name, port, claimed = sys.argv[1:]
      peer = zeroconf.Zeroconf(interfaces=[own])
      peer.register_service(zeroconf.ServiceInfo(kind, name + "." + kind, port=int(port),
          addresses=[socket.inet_aton(claimed)], server=name + "-host.local."))
      sys.stdin.read()
      peer.close()
      """;

  private Zeroconf() {}

  /** Prints {@code found NAME TXT at ADDRESS:PORT} and {@code gone NAME}. */
  public static Transcript browse(Host host, String ownAddress, String type) {
    Transcript browser = run(host, BROWSE, ownAddress, type + ".local.");
    browser.await("browsing");
    return browser;
  }

  /** Announces an instance, and claims any address for its host, until its input ends. */
  public static Transcript register(
      Host host, String ownAddress, String type, String name, int port, String claimed) {
    return run(host, REGISTER, ownAddress, type + ".local.", name, Integer.toString(port), claimed);
  }

  private static Transcript run(Host host, String script, String... arguments) {
    List<String> command = new ArrayList<>(List.of("/usr/bin/python3", "-X", "utf8", "-c", script));
    command.addAll(List.of(arguments));
    return Transcript.of(host, command.toArray(String[]::new));
  }
}
