package dev.earshot.bench.mail;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.Posting;
import dev.earshot.bench.Table;
import dev.earshot.sim.Simulation;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** What mail takes of a channel: when there is nothing to do, and beside direct messages. */
final class Air {
  private static final NodeId AWAY = NodeId.of("away");

  private final Simulation sim;

  private Air(long seed, int rate) {
    sim = Simulation.seeded(seed);
    sim.sharedMedium(rate);
  }

  static void print(long seed) {
    Table quiet =
        new Table("Two nodes", "Datagrams in an idle hour", "In the minute of a new meeting");
    quiet.row("mail=none", new Air(seed, 1_000_000).meeting("none", 0));
    for (int held : List.of(0, 1, 1_000)) {
      quiet.row(held + " pieces held by both", new Air(seed, 1_000_000).meeting("carry", held));
    }
    Table shared =
        new Table(
            "Channel, kbit/s",
            "Mail's hops",
            "Direct messages between",
            "Their kB/s alone",
            "Beside mail",
            "Mail's kB/s beside them",
            "Mail's alone");
    for (int rate : List.of(250_000, 2_000_000)) {
      for (int row = 0; row < 4; row++) {
        int hops = 1 + row / 2;
        String sender = row % 2 == 0 ? "a" : "c";
        double[] both = new Air(seed, rate).load(hops, sender, true, true);
        shared.row(
            rate / 1_000,
            hops,
            sender.equals("a") ? "the same nodes" : "two others",
            Table.cell("%.2f", new Air(seed, rate).load(hops, sender, true, false)[0]),
            Table.cell("%.2f", both[0]),
            Table.cell("%.2f", both[1]),
            Table.cell("%.2f", new Air(seed, rate).load(hops, sender, false, true)[1]));
      }
    }
  }

  private Earshot start(String id, String provider) {
    return sim.start(Earshot.builder("air").id(id).set("mail", provider));
  }

  private List<Long> meeting(String provider, int held) {
    Earshot author = start("a", provider);
    start("b", provider);
    sim.link("a", "b");
    for (int i = 0; i < held; i++) {
      author.mail().post(AWAY, "t", new byte[100], ofDays(1));
    }
    sim.run(ofMinutes(5));
    long idle = datagramsIn(Duration.ofHours(1));
    sim.link("a", "b", 0, 0);
    sim.run(ofMinutes(10));
    sim.link("a", "b");
    return List.of(idle, datagramsIn(ofMinutes(1)));
  }

  private long datagramsIn(Duration time) {
    long before = sim.datagramsSent();
    sim.run(time);
    return sim.datagramsSent() - before;
  }

  /**
   * Returns the kB/s of direct messages, and of mail from a to b. All four nodes hear each other,
   * but for a and b where the mail is to take two hops.
   */
  private double[] load(int hops, String sender, boolean sends, boolean posts) {
    List<String> ids = List.of("a", "b", "c", "d");
    List<Earshot> nodes = ids.stream().map(id -> start(id, "carry")).toList();
    ids.forEach(a -> ids.stream().filter(b -> a.compareTo(b) < 0).forEach(b -> sim.link(a, b)));
    if (hops > 1) {
      sim.link("a", "b", 0, 0);
    }
    Earshot from = nodes.get(ids.indexOf(sender));
    Earshot to = nodes.get(ids.indexOf(sender) + 1);
    long[] bytes = new long[2];
    to.messages().onMessage("t", message -> bytes[0] += message.payload().length);
    nodes.get(1).mail().onMail("t", mail -> bytes[1] += mail.payload().length);
    sim.run(ofSeconds(20));
    for (int i = 0; sends && i < 4; i++) {
      keepSending(from, to.id());
    }
    for (int i = 0; posts && i < 4; i++) {
      keepPosting(nodes.get(0), nodes.get(1).id());
    }
    Instant began = sim.now();
    sim.run(ofMinutes(3));
    double millis = (double) Duration.between(began, sim.now()).toMillis();
    return new double[] {bytes[0] / millis, bytes[1] / millis};
  }

  private static void keepSending(Earshot from, NodeId to) {
    var unused =
        from.messages()
            .send(to, "t", new byte[4_096], ofDays(1))
            .thenRun(() -> keepSending(from, to));
  }

  private static void keepPosting(Earshot from, NodeId to) {
    Posting posting = from.mail().post(to, "t", new byte[8_192], ofDays(1));
    var unused = posting.delivered().thenRun(() -> keepPosting(from, to));
  }
}
