package dev.earshot.integration.node;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.Message;
import dev.earshot.sim.Simulation;
import dev.earshot.spi.Context;
import dev.earshot.spi.Provider;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.ServiceLoader;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A faulty node damages its frames inside sound datagrams. A protocol's exception fails a run. */
class GarbledFramesTest {
  private final Random random = new Random(Long.getLong("seed", 1));
  private final Simulation sim = Simulation.seeded(1);

  @ParameterizedTest
  @ValueSource(strings = {"rapid", "reactive"})
  void areCountedAndLeaveTheOthersWorking(String provider) {
    Earshot faulty = start(Earshot.builder("net").id("x").with(Provider.class, garbling(provider)));
    Earshot a = start(Earshot.builder("net").id("a"));
    Earshot b = start(Earshot.builder("net").id("b"));
    Earshot c = start(Earshot.builder("net").id("c"));
    sim.link("x", "a", 0.9, 0.9);
    sim.link("a", "b");
    sim.link("b", "c");
    for (int i = 0; i < 400; i++) {
      Earshot from = i % 2 == 0 ? faulty : c;
      Earshot to = i % 2 == 0 ? c : faulty;
      byte[] payload = new byte[random.nextInt(4) == 0 ? 3_000 : 5];
      var unused =
          provider.equals("rapid")
              ? from.messages().broadcast("t", payload)
              : from.messages().request(to.id(), "t", payload, ofSeconds(2));
      sim.run(ofMillis(100));
    }
    faulty.close();
    sim.run(ofSeconds(70));
    assertThat(a.diagnostics().counters())
        .anySatisfy(
            (name, count) -> {
              assertThat(name).contains("malformed");
              assertThat(count).isPositive();
            });

    List<Message> got = new ArrayList<>();
    c.messages().onMessage("after", got::add);
    sim.await(a.messages().broadcast("after", new byte[1]), ofSeconds(5));
    sim.await(a.messages().send(c.id(), "after", new byte[1]), ofSeconds(5));
    assertThat(
            sim.await(c.messages().request(b.id(), "t", new byte[2], ofSeconds(5)), ofSeconds(5)))
        .hasSize(2);
    sim.run(ofSeconds(5));
    assertThat(got).hasSize(2);
  }

  private Earshot start(Earshot.Builder builder) {
    Earshot node = sim.start(builder);
    node.messages().onRequest("t", request -> completedFuture(request.payload()));
    return node;
  }

  private Provider<?> garbling(String name) {
    for (Provider<?> real : ServiceLoader.load(Provider.class)) {
      if (real.name().equals(name)) {
        return proxy(
            Provider.class,
            (self, method, args) ->
                method.getName().equals("create")
                    ? real.create(garbling((Context) args[0]))
                    : method.invoke(real, args));
      }
    }
    throw new AssertionError(name);
  }

  private Context garbling(Context real) {
    return proxy(
        Context.class,
        (self, method, args) -> {
          if (method.getName().endsWith("cast") && random.nextInt(4) == 0) {
            args[args.length - 2] = garble((ByteBuffer) args[args.length - 2]);
          }
          return method.invoke(real, args);
        });
  }

  private ByteBuffer garble(ByteBuffer frame) {
    byte[] bytes =
        new byte[random.nextInt(4) == 0 ? random.nextInt(frame.remaining()) : frame.remaining()];
    frame.duplicate().get(bytes);
    if (bytes.length > 0) {
      bytes[random.nextInt(Math.min(bytes.length, 64))] = (byte) random.nextInt();
    }
    return ByteBuffer.wrap(bytes);
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }
}
