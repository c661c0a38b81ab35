package dev.earshot.integration.faults;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.spi.Context;
import dev.earshot.spi.Provider;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * All modules together under random faults. {@code -Dseeds=10000} runs more, from {@code
 * -DfirstSeed}; {@code -Dsettings=lookup=rigs,status=speed} fixes settings.
 */
class FaultSimulationTest {
  private static final int PLAIN_SEEDS = 30;

  /** A few quick seeds that cover every provider and channel. Some slow others break a promise. */
  private static final long[] DRAWN_SEEDS = {0, 1, 4, 7, 10, 11};

  private static Stream<String> failures(
      LongStream seeds, LongFunction<Conditions> draw, Consumer<Earshot.Builder> configure) {
    return seeds
        .mapToObj(
            seed -> {
              try {
                Scenario.run(seed, draw.apply(seed), configure);
                return Optional.<String>empty();
              } catch (AssertionError e) {
                return Optional.of(e.getMessage());
              }
            })
        .flatMap(Optional::stream);
  }

  @Test
  void noPromiseBreaks() {
    assertNoneBreaks(LongStream.range(0, PLAIN_SEEDS), seed -> Conditions.PLAIN);
  }

  @Test
  void noPromiseBreaksOnAnyChannelInAnyCrowd() {
    assertNoneBreaks(LongStream.of(DRAWN_SEEDS), Conditions::draw);
  }

  @Test
  void theUsualSeedsDrawEveryProviderAndEveryKindOfChannel() {
    List<Conditions> drawn = LongStream.of(DRAWN_SEEDS).mapToObj(Conditions::draw).toList();
    Set<String> running = new HashSet<>(Set.of("udp", "serial"));
    for (Conditions conditions : drawn) {
      running.addAll(
          new Mesh(0, conditions, builder -> {}).apps[0].node.diagnostics().settings().values());
    }

    assertThat(running).containsAll(providers().map(Provider::name).toList());
    assertThat(drawn)
        .map(conditions -> conditions.channel().kind())
        .contains(Channel.Kind.values());
  }

  private static void assertNoneBreaks(LongStream usualSeeds, LongFunction<Conditions> draw) {
    long first = Long.getLong("firstSeed", 0);
    long count = Long.getLong("seeds", PLAIN_SEEDS);
    boolean chosen = Long.getLong("firstSeed") != null || Long.getLong("seeds") != null;
    LongStream seeds = (chosen ? LongStream.range(first, first + count) : usualSeeds).parallel();
    List<String> failures =
        failures(seeds, seed -> draw.apply(seed).with(givenSettings()), builder -> {})
            .peek(System.out::println)
            .toList();
    assertThat(failures).map(failure -> failure.lines().findFirst().orElseThrow()).isEmpty();
  }

  private static Map<String, String> givenSettings() {
    return Stream.of(System.getProperty("settings", "").split(",", -1))
        .filter(pair -> !pair.isEmpty())
        .map(pair -> pair.split("=", 2))
        .collect(toMap(pair -> pair[0], pair -> pair[1]));
  }

  @Test
  void catchesPresenceThatIgnoresLostLinks() {
    assertCaught(
        "phase",
        Function.identity(),
        protocol ->
            (proxy, method, args) ->
                method.getName().equals("onLinkDown") ? null : method.invoke(protocol, args),
        "presence of");
  }

  @Test
  void catchesLookupThatTrustsDepartedOrigins() {
    assertCaught(
        "pdi",
        context ->
            proxy(
                Context.class,
                (proxy, method, args) ->
                    method.getName().equals("isPresent")
                        ? (Object) true
                        : method.invoke(context, args)),
        protocol -> (proxy, method, args) -> method.invoke(protocol, args),
        "watch at");
  }

  @Test
  void catchesStatusThatNeverRepairs() {
    assertCaught(
        "sync",
        Function.identity(),
        protocol ->
            (proxy, method, args) -> {
              boolean skipped = List.of("onBeacon", "onLinkUp").contains(method.getName());
              return skipped ? null : method.invoke(protocol, args);
            },
        "peers of");
  }

  /**
   * Runs a shipped provider behind a faulty context or a faulty front, and expects that failure.
   */
  private static void assertCaught(
      String name,
      Function<Context, Context> context,
      Function<Object, InvocationHandler> front,
      String failure) {
    Provider<?> real =
        providers().filter(provider -> provider.name().equals(name)).findFirst().orElseThrow();
    Provider<?> faulty =
        proxy(
            Provider.class,
            (proxy, method, args) ->
                method.getName().equals("create")
                    ? proxy(real.kind(), front.apply(real.create(context.apply((Context) args[0]))))
                    : method.invoke(real, args));
    assertThat(
            failures(
                    LongStream.range(0, PLAIN_SEEDS),
                    seed -> Conditions.PLAIN,
                    builder -> builder.with(Provider.class, faulty))
                .anyMatch(message -> message.contains(failure)))
        .as("a failure that says \"%s\"", failure)
        .isTrue();
  }

  private static Stream<Provider<?>> providers() {
    return ServiceLoader.load(Provider.class).stream().map(ServiceLoader.Provider::get);
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }
}
