package dev.earshot.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Avahi on a lab's host, with a bus and folders that nothing outside sees. It needs Debian's
 * avahi-daemon, avahi-utils and dbus-daemon.
 */
public final class Avahi {
  private static final String BUS =
      """
      set -e
      mount -t tmpfs none /run
      mount -t tmpfs none /etc/avahi
      mkdir /run/dbus /etc/avahi/services
      printf '[server]\\nhost-name=%s\\n[wide-area]\\nenable-wide-area=no\\n' >/etc/avahi/avahi-daemon.conf
      exec dbus-daemon --system --nofork --nopidfile --nosyslog --print-address
      """;

  private final Host host;
  private final long busId;
  private final Transcript daemon;

  /** Starts it under the host's name, and waits until it runs. */
  public Avahi(Host host) {
    this.host = host;
    Transcript bus =
        Transcript.of(host, "unshare", "--mount", "sh", "-c", BUS.formatted(host.name()));
    bus.await("unix:path=");
    busId = bus.process().pid();
    daemon = start("avahi-daemon", "--no-chroot", "--no-drop-root", "--no-rlimits");
    daemon.await("Server startup complete");
  }

  /** Starts one of Avahi's tools. */
  public Transcript start(String... command) {
    List<String> all = new ArrayList<>(List.of("nsenter", "-m", "-t", Long.toString(busId)));
    all.addAll(List.of(command));
    return Transcript.of(host, all.toArray(String[]::new));
  }

  /**
   * Announces services, or changes those of the same ids. Each is what stands within {@code
   * <service-group>} in a file of Avahi's, and its id is the prefix and its index.
   */
  public void publish(String prefix, List<String> groups) {
    StringBuilder script = new StringBuilder();
    for (int i = 0; i < groups.size(); i++) {
      byte[] file = ("<service-group>" + groups.get(i) + "</service-group>").getBytes(UTF_8);
      script.append(
          "echo %s | base64 -d >%s%d.service; "
              .formatted(Base64.getEncoder().encodeToString(file), prefix, i));
    }
    reloadAfter(script.toString());
  }

  /** Says goodbye for the services whose ids have that prefix. */
  public void withdraw(String prefix) {
    reloadAfter("rm " + prefix + "*.service; ");
  }

  /** Starts to list a type. {@link #listed} reads the result. */
  public Transcript browse(String type) {
    return start("avahi-browse", "--parsable", "--no-db-lookup", type);
  }

  /** Returns the names that a browser lists now over IPv4, with Avahi's escapes. */
  public static Set<String> listed(Transcript browser) {
    Set<String> names = new TreeSet<>();
    for (String line : browser.lines()) {
      String[] fields = line.split(";", -1);
      if (line.startsWith("+;") && fields[2].equals("IPv4")) {
        names.add(fields[3]);
      } else if (line.startsWith("-;") && fields[2].equals("IPv4")) {
        names.remove(fields[3]);
      }
    }
    return names;
  }

  /** Returns a line for each instance and family: name, type, host, address, port and TXT. */
  public List<String> resolve(String type) {
    return host.run("nsenter -m -t %d avahi-browse -rptk %s".formatted(busId, type))
        .lines()
        .filter(line -> line.startsWith("="))
        .toList();
  }

  private void reloadAfter(String script) {
    host.run(
        "nsenter -m -t %d sh -ec 'cd /etc/avahi/services; %skill -HUP %d'"
            .formatted(busId, script, daemon.process().pid()));
  }
}
