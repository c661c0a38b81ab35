package dev.earshot.lookup;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.lookup.rigs.RigsProvider;
import dev.earshot.lookupbase.index.MessageWriter;
import dev.earshot.spi.Context;
import dev.earshot.spi.LookupProtocol;
import dev.earshot.spi.Provider;
import dev.earshot.toolkit.wire.ShortRun;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A faulty neighbour's impossible frames are counted, and change nothing. */
class BadFramesTest {
  private static final String MALFORMED = "dropped{reason=malformed}";

  private final Grid grid = new Grid(1, "lookup", "rigs");
  private final Faulty faulty = new Faulty();

  /** Takes part as {@code rigs} does, and also sends what the test gives it. */
  private static final class Faulty implements Provider<LookupProtocol> {
    private final RigsProvider real = new RigsProvider();
    private Context context;

    @Override
    public Class<LookupProtocol> kind() {
      return real.kind();
    }

    @Override
    public String name() {
      return "faulty";
    }

    @Override
    public int wireId() {
      return real.wireId();
    }

    @Override
    public LookupProtocol create(Context context) {
      this.context = context;
      return real.create(context);
    }
  }

  @BeforeEach
  void join() {
    grid.sim.link("faulty", "n0");
    grid.sim.start(grid.builder("faulty").with(Provider.class, faulty).set("lookup", "faulty"));
    grid.node("n1").publish(Offer.of("k", "a"));
    grid.node("n2").publish(Offer.of("k", "b"));
    grid.run(10);
  }

  @Test
  void loopsAndImpossibleIntervalsAreCountedAndDropped() {
    long self = faulty.context.self().run();
    long victim = faulty.context.links().get(0).run();
    Round later = new Round(1_000, 42);
    List<MessageWriter> frames =
        List.of(
            advert(later, self, null),
            advert(later, victim, null),
            advert(new Round(1_000, victim), 7, null),
            advert(later, 7, new Interval(8, 3, 10)),
            advert(later, 7, new Interval(0, 3, 10)),
            advert(later, 7, new Interval(2, 4, 10)),
            advert(later, 7, new Interval(2, 3, 10)).varint(9).varint(2),
            path(MessageTypes.STEP, self, 5, self).varint(3).query(Query.of("k")),
            path(MessageTypes.STEP, 5).varint(1).query(Query.of("k")),
            path(MessageTypes.STEP, self).varint(Walk.MAX_STEPS + 1).query(Query.of("k")),
            path(MessageTypes.ANSWER, self, victim).varint(0));
    long builds = grid.total("lookup.tree.builds");

    for (int i = 0; i < frames.size(); i++) {
      send(frames.get(i));
      assertThat(grid.meter("n0", MALFORMED)).as("frame %d", i).isEqualTo(i + 1);
    }

    grid.run(5);
    assertThat(grid.total("lookup.tree.builds")).isEqualTo(builds);
    grid.assertWalksFind("k", List.of("a", "b"));
  }

  @Test
  void randomBytesOfEveryTypeLeaveLookupsRight() {
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < 1_000; i++) {
      MessageWriter junk =
          new MessageWriter(random.nextInt(MessageTypes.STEP, MessageTypes.DEPARTED + 2));
      random.ints(random.nextInt(40), 0, 4).forEach(junk::varint);
      send(junk);
    }

    assertThat(grid.meter("n0", MALFORMED)).isPositive();
    assertThat(grid.values("n0", "k")).containsExactly("a", "b");
  }

  @Test
  void impossibleRepairsAreCountedAndDropped() {
    String root = grid.root();
    List<ByteBuffer> fromRoot = grid.record(root);
    grid.run(3);
    long run = fromRoot.get(0).getLong(6);
    long builds = grid.total("lookup.tree.builds");

    // One of these is the round in force.
    for (int count = 0; count < 5; count++) {
      Round round = new Round(count, run);
      send(round.message(MessageTypes.MEMBERS).varint(99).varint(5).varint(1).varint(9_999));
      send(round.message(MessageTypes.MEMBERS).varint(99).varint(5).varint(0).varint(9));
      send(round.message(MessageTypes.GOODBYE).varint(0));
      send(round.message(MessageTypes.DEPARTED).varint(0).varint(0));
      send(round.message(MessageTypes.STAMPED).varint(5).varint(1).varint(0).varint(1).int64(1));
    }

    assertThat(grid.meter("n0", MALFORMED)).isEqualTo(5);
    assertThat(grid.total("lookup.tree.builds")).isEqualTo(builds);
    grid.assertWalksFind("k", List.of("a", "b"));
  }

  private void send(MessageWriter frame) {
    faulty.context.after(
        0, () -> faulty.context.multicast(frame.toBuffer(), Context.Priority.NORMAL));
    grid.sim.run(Duration.ofMillis(20));
  }

  private static MessageWriter advert(Round round, long parent, @Nullable Interval subtree) {
    return new TreeAdvert(false, round, 1, parent, 3, subtree, List.of(), null).toMessage(1_000);
  }

  private static MessageWriter path(int type, long... runs) {
    MessageWriter out = new MessageWriter(type).varint(1).varint(runs.length);
    Arrays.stream(runs).forEach(run -> out.int32(ShortRun.of(run)));
    return out;
  }
}
