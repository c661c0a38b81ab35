package dev.earshot.integration.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.spi.Context;
import dev.earshot.spi.Provider;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * All modules together under random faults. {@code -Dseeds=10000} runs more, from {@code
 * -DfirstSeed}; {@code -Dsettings=lookup=rigs,status=speed} tries other providers.
 */
class FaultSimulationTest {
  private static Stream<String> failures(LongStream seeds, Consumer<Earshot.Builder> configure) {
    return seeds
        .mapToObj(
            seed -> {
              try {
                Scenario.run(seed, configure);
                return Optional.<String>empty();
              } catch (AssertionError e) {
                return Optional.of(e.getMessage());
              }
            })
        .flatMap(Optional::stream);
  }

  @Test
  void noPromiseBreaks() {
    long first = Long.getLong("firstSeed", 0);
    LongStream seeds = LongStream.range(first, first + Long.getLong("seeds", 30)).parallel();
    List<String> failures =
        failures(seeds, FaultSimulationTest::applySettings).peek(System.out::println).toList();
    assertThat(failures).map(failure -> failure.lines().findFirst().orElseThrow()).isEmpty();
  }

  private static void applySettings(Earshot.Builder builder) {
    Stream.of(System.getProperty("settings", "").split(",", -1))
        .filter(pair -> !pair.isEmpty())
        .map(pair -> pair.split("=", 2))
        .forEach(pair -> builder.set(pair[0], pair[1]));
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
        ServiceLoader.load(Provider.class).stream()
            .map(ServiceLoader.Provider::get)
            .filter(provider -> provider.name().equals(name))
            .findFirst()
            .orElseThrow();
    Provider<?> faulty =
        proxy(
            Provider.class,
            (proxy, method, args) ->
                method.getName().equals("create")
                    ? proxy(real.kind(), front.apply(real.create(context.apply((Context) args[0]))))
                    : method.invoke(real, args));
    assertThat(
            failures(LongStream.range(0, 30), builder -> builder.with(Provider.class, faulty))
                .anyMatch(message -> message.contains(failure)))
        .as("a failure that says \"%s\"", failure)
        .isTrue();
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }
}
