package dev.earshot.bench.shaped;

import dev.earshot.lab.Host;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The packets that an interface's queue has passed and dropped, by the kernel's count. */
record QueueCounts(long passed, long dropped) {
  private static final Pattern COUNTS = Pattern.compile("(\\d+) pkt \\(dropped (\\d+)");

  static QueueCounts of(Host host, String device) {
    String text = host.run("tc -s qdisc show dev " + device);
    Matcher counts = COUNTS.matcher(text);
    if (!counts.find()) {
      throw new IllegalStateException("tc printed no counts: " + text);
    }
    return new QueueCounts(Long.parseLong(counts.group(1)), Long.parseLong(counts.group(2)));
  }

  QueueCounts since(QueueCounts earlier) {
    return new QueueCounts(passed - earlier.passed, dropped - earlier.dropped);
  }

  double percentDropped() {
    return 100.0 * dropped / Math.max(1, passed + dropped);
  }
}
