package dev.earshot.bench.peers;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.lab.Host;
import dev.earshot.lab.Lab;
import java.io.BufferedReader;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.function.Consumer;

/** A node's host, and where its reports of presence go. */
record NodeHost(int node, Host host, PresenceLog presence) {
  static final String WIRE = "e0";

  /** Adds a host with IPv4 and link-local IPv6, whose kernel sends nothing unasked. */
  static NodeHost in(Lab lab, int node, PresenceLog presence) {
    Host host = lab.host("h" + node);
    host.run(
        "cd /proc/sys/net/ipv6/conf/default && echo 0 > accept_dad && echo 0 > router_solicitations");
    host.plug(WIRE, address(node) + "/24");
    host.run("ip route add 224.0.0.0/4 dev " + WIRE);
    return new NodeHost(node, host, presence);
  }

  static String address(int node) {
    return "10.77.0." + (node + 1);
  }

  /** Converts nanoseconds since 1970 to the clock on which the study counts. */
  static long nanoTimeAt(long epochNanos) {
    return System.nanoTime() + epochNanos - Instant.EPOCH.until(Instant.now(), ChronoUnit.NANOS);
  }

  void saw(String name, boolean present, long time) {
    presence.note(node, name, present, time);
  }

  /** Hands on each line that the process prints, and then tells of its end. */
  static void follow(Process process, Consumer<String> lines, Runnable ended) {
    Thread reader =
        new Thread(
            () -> {
              try (BufferedReader in = process.inputReader(UTF_8)) {
                for (String line = in.readLine(); line != null; line = in.readLine()) {
                  lines.accept(line);
                }
              } catch (IOException e) {
                // The lab has ended the process.
              } finally {
                ended.run();
              }
            });
    reader.setDaemon(true);
    reader.start();
  }
}
