package dev.earshot.bench.neighbors;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.bench.Mesh;
import dev.earshot.bench.StudyProvider;
import dev.earshot.bench.Table;
import dev.earshot.sim.Simulation;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.NeighborProtocol;
import dev.earshot.spi.Origin;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.openjdk.jol.info.GraphLayout;

/**
 * A node whose {@code radio} provider has had 100,000 encounters in the last 24 hours. The links
 * are scripted, since so many real visitors would take hours to simulate.
 */
public record BusyDay(Earshot node, Instant start, Instant end) {
  private static final int VISITS = 100_000;

  /** The time at the end of the day in which the last visitors leave. */
  private static final Duration EVENING = Duration.ofMinutes(20);

  /** Runs the day. Visitors take turns among so many ids, and stay up to twice the mean. */
  public static BusyDay simulate(int ids, int idBytes, Duration meanStay) {
    Mesh mesh = Replay.linksOnly(1);
    Simulation sim = mesh.sim;
    Instant start = sim.now();
    List<Tap> taps = new ArrayList<>();
    StudyProvider<NeighborProtocol> shipped =
        StudyProvider.shipped(NeighborProtocol.class, "radio");
    Function<Context, NeighborProtocol> tapping =
        context -> {
          taps.add(new Tap(shipped.create(context), context));
          return taps.get(0).radio;
        };
    Earshot node = mesh.start("host", shipped.withFactory(tapping)::addTo);
    NeighborProtocol radio = taps.get(0).radio;
    for (int visit = 0; visit < VISITS; visit++) {
      String number = Integer.toString(visit % ids);
      NodeId id = NodeId.of("v".repeat(idBytes - number.length()) + number);
      Link link = new Visitor(new Origin(id, visit), taps.get(0).context);
      radio.onLinkUp(link);
      sim.scheduler()
          .after(
              Duration.ofMillis(mesh.random.nextLong(1, 2 * meanStay.toMillis())),
              () -> radio.onLinkDown(link, Link.End.GOODBYE));
      sim.run(Duration.ofDays(1).minus(EVENING).dividedBy(VISITS));
    }
    sim.run(EVENING);
    return new BusyDay(node, start, sim.now());
  }

  static void printMemory() {
    Table table = new Table("Distinct ids", "Bytes an id", "Encounters held", "Heap of the node");
    for (List<Integer> shape :
        List.of(List.of(1_000, 20), List.of(10_000, 128), List.of(VISITS, 36))) {
      BusyDay day = simulate(shape.get(0), shape.get(1), Duration.ofMinutes(1));
      double bytes = (double) GraphLayout.parseInstance(day.node()).totalSize();
      table.row(
          shape.get(0),
          shape.get(1),
          day.node().encounters(day.start(), day.end()).size(),
          Table.cell("%.1f MiB", bytes / (1 << 20)));
    }
  }

  /** A node's protocol and its context, through which the day's links are scripted. */
  private record Tap(NeighborProtocol radio, Context context) {}

  /** A link that is always just heard, and loses nothing. */
  record Visitor(Origin peer, Context context) implements Link {
    @Override
    public long run() {
      return peer.run();
    }

    @Override
    public long[] nameTokens() {
      return new long[] {peer.id().fingerprint()};
    }

    @Override
    public long runToken() {
      return peer.token();
    }

    @Override
    public double loss() {
      return 0;
    }

    @Override
    public long lastHeardNanos() {
      return context.nanos();
    }

    @Override
    public boolean isUp() {
      return true;
    }

    @Override
    public boolean isInDoubt() {
      return false;
    }
  }
}
