package dev.earshot.pdi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.Offer;
import dev.earshot.OfferSource;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.sim.Simulation;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.LookupProtocol;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Setting;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FaultTest {
  private static final Duration MINUTE = Duration.ofMinutes(1);

  /** The real provider, with its context and the frames that it sends laid open. */
  private static final class Opened implements Provider<LookupProtocol> {
    final PdiProvider real = new PdiProvider();
    final List<ByteBuffer> sent = new ArrayList<>();
    Context context;
    LookupProtocol protocol;

    @Override
    public Class<LookupProtocol> kind() {
      return real.kind();
    }

    @Override
    public String name() {
      return real.name();
    }

    @Override
    public int wireId() {
      return real.wireId();
    }

    @Override
    public List<Setting<?>> settings() {
      return real.settings();
    }

    @Override
    public LookupProtocol create(Context context) {
      this.context = context;
      Object recording =
          Proxy.newProxyInstance(
              getClass().getClassLoader(),
              new Class<?>[] {Context.class},
              (proxy, method, arguments) -> {
                if (method.getName().endsWith("cast")) {
                  sent.add(((ByteBuffer) arguments[arguments.length - 2]).slice());
                }
                return method.invoke(context, arguments);
              });
      protocol = real.create((Context) recording);
      return protocol;
    }
  }

  private final Simulation sim = Simulation.seeded(5);
  private final Opened opened = new Opened();
  private final Earshot a = sim.start(builder("a").with(Provider.class, opened));
  private final Earshot b = sim.start(builder("b"));

  FaultTest() {
    sim.link("a", "b");
    sim.run(Duration.ofSeconds(5));
  }

  /** In a simulation, any other exception from a protocol fails the run. */
  @Test
  void damagedFramesAreCountedAndTheNodeServesOthersAsBefore() {
    a.watch(Query.of("k"), all -> {});
    b.watch(Query.of("k"), all -> {});
    b.publish(Offer.of("k", "b"));
    Subscription small = a.publish(Offer.of("k", "a").withScore(1).withMaxAge(MINUTE));
    a.publish(Offer.of("large", "x".repeat(1_500)));
    for (Earshot asker : List.of(a, b)) {
      sim.await(asker.lookup(Query.anyOf("k", "large").withHops(2)), MINUTE);
      sim.await(asker.lookup("k"), MINUTE);
    }
    small.close();
    sim.run(Duration.ofSeconds(1));
    List<ByteBuffer> samples = List.copyOf(opened.sent);
    SplittableRandom random = new SplittableRandom(1);

    for (int i = 0; i < 5_000; i++) {
      ByteBuffer sample = samples.get(random.nextInt(samples.size()));
      byte[] bytes =
          new byte[random.nextBoolean() ? sample.limit() : random.nextInt(sample.limit())];
      sample.get(0, bytes);
      for (int flips = random.nextInt(3); flips > 0 && bytes.length > 0; flips--) {
        bytes[random.nextInt(bytes.length)] = (byte) (random.nextInt(256) >> random.nextInt(5));
      }
      opened.context.multicast(ByteBuffer.wrap(bytes), Context.Priority.NORMAL);
      sim.run(Duration.ofMillis(1));
    }
    a.close();
    Earshot c = sim.start(builder("c"));
    sim.link("b", "c");
    sim.run(Duration.ofSeconds(5));

    assertThat(b.diagnostics().counters())
        .anySatisfy(
            (name, count) -> {
              assertThat(name).contains("malformed");
              assertThat(count).isGreaterThan(500);
            });
    assertThat(sim.await(c.lookup("k"), MINUTE)).extracting(Match::value).containsExactly("b");
  }

  @Test
  void aLinkThatOnlyOneEndRenewsLosesNoAnswer() {
    IntStream.range(0, 200).forEach(i -> b.publish(Offer.of("k", i + "x".repeat(1_000))));
    List<Match> streamed = new ArrayList<>();
    CompletableFuture<List<Match>> all = a.lookup(Query.of("k"), streamed::add);
    sim.runUntil(() -> streamed.size() > 20, MINUTE);

    renewLinkAtOneEnd();

    assertThat(sim.await(all, MINUTE).size()).isEqualTo(200);
  }

  @Test
  void aWatchAsksAgainForABulletinWhoseRequestWasLostInAReset() {
    List<Integer> sizes = new ArrayList<>();
    a.watch(Query.of("k"), all -> sizes.add(all.size()));
    sim.run(Duration.ofSeconds(2));
    sim.link("a", "b", 0, 1);
    b.publish(Offer.of("k", "v"));
    sim.run(Duration.ofMillis(500));

    renewLinkAtOneEnd();
    sim.link("a", "b");
    sim.run(Duration.ofSeconds(2));

    assertThat(sizes).containsExactly(0, 1);
  }

  @Test
  void anIndexThatNeverAnswersHoldsALookupUpForTwoSecondsAndIsReported() {
    OfferSource source = query -> List.of(Offer.of("k", "unseen"));
    Earshot stuck =
        sim.start(builder("stuck").with(OfferSource.class, source).listenerExecutor(task -> {}));
    stuck.publish(Offer.of("k", "published"));
    sim.link("a", "stuck");
    sim.run(Duration.ofSeconds(5));

    assertThat(sim.await(a.lookup("k"), Duration.ofMillis(2_100)))
        .extracting(Match::value)
        .containsExactly("published");
    assertThat(stuck.diagnostics().warnings()).anyMatch(text -> text.contains("OfferSource"));
  }

  @Test
  void watchesPastTheLimitAreRefusedUntilOneIsClosed() {
    Query wide = Query.of(IntStream.range(0, 64).mapToObj(i -> "k" + i).toArray(String[]::new));
    List<Subscription> watches =
        IntStream.range(0, 64).mapToObj(i -> b.watch(wide, all -> {})).toList();

    assertThatIllegalStateException()
        .isThrownBy(() -> b.watch(Query.of("k"), all -> {}))
        .withMessageContaining("4096");
    watches.get(0).close();
    List<List<Match>> results = new ArrayList<>();
    b.watch(Query.of("k"), results::add);
    sim.run(Duration.ofSeconds(1));
    assertThat(results).containsExactly(List.of());
  }

  private void renewLinkAtOneEnd() {
    Link link = opened.context.links().get(0);
    opened.protocol.onLinkDown(link, Link.End.LOST);
    opened.protocol.onLinkUp(link);
  }

  private static Earshot.Builder builder(String id) {
    return Earshot.builder("test").id(id);
  }
}
