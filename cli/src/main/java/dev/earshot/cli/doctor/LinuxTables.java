package dev.earshot.cli.doctor;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Reads the tables in {@code /proc/net}. On other systems they are empty. */
final class LinuxTables {
  enum Arp {
    ANSWERED,
    UNANSWERED,
    NOT_ASKED
  }

  private LinuxTables() {}

  /** The table's columns begin with address, type and flags, which are 0 without an answer. */
  static Arp arp(InetAddress address) {
    List<String> flags =
        rows("arp").stream()
            .filter(row -> row.get(0).equals(address.getHostAddress()))
            .map(row -> row.get(2))
            .toList();
    if (flags.isEmpty()) {
      return Arp.NOT_ASKED;
    }
    return flags.stream().allMatch("0x0"::equals) ? Arp.UNANSWERED : Arp.ANSWERED;
  }

  /** Returns how many packets rp_filter has dropped. A row of names precedes each row of counts. */
  static long reversePathDrops() {
    List<List<String>> rows = rows("netstat");
    for (int i = 0; i + 1 < rows.size(); i++) {
      int column = rows.get(i).indexOf("IPReversePathFilter");
      if (column >= 0) {
        return Long.parseLong(rows.get(i + 1).get(column));
      }
    }
    return 0;
  }

  private static List<List<String>> rows(String table) {
    try {
      return Files.readAllLines(Path.of("/proc/net", table), ISO_8859_1).stream()
          .map(line -> List.of(line.split("\\s+", -1)))
          .toList();
    } catch (IOException notLinux) {
      return List.of();
    }
  }
}
