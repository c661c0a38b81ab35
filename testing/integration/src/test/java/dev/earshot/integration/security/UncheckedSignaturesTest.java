package dev.earshot.integration.security;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.Keys;
import dev.earshot.LookupResult;
import dev.earshot.Match;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.spi.Context;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Signatures;
import dev.earshot.testkit.TestNetwork;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.ServiceLoader;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * Bob's device is too slow to check some signatures. In virtual time none is, so a proxy skips
 * them.
 */
class UncheckedSignaturesTest {
  private final TestNetwork net = new TestNetwork(1);
  private Earshot alice;
  private Earshot bob;
  private int checksToSkip;
  private long skipped;

  @BeforeEach
  void start() {
    String secret = Keys.newIdentity();
    net.sim.link("alice", "bob");
    alice = net.start("alice", "identity", secret);
    bob =
        net.start(
            net.builder("bob", "trust.peer.alice", Keys.publicKeyOf(secret))
                .with(Provider.class, slowLookup()));
    alice.publish(Offer.of("k", "a"));
    alice.publish(Offer.of("k", "b"));
    net.run(5);
  }

  @Test
  void aResultThatLacksAnUncheckedOfferIsIncomplete() {
    checksToSkip = 1;
    LookupResult hurried = net.await(bob.search(Query.of("k")));

    assertThat(hurried.matches()).hasSize(1);
    assertThat(hurried.isComplete()).isFalse();
    assertThat(net.await(bob.search(Query.of("k"))).isComplete()).isTrue();
  }

  @Test
  void anUncheckedAdvertIsFetchedAgain() {
    AtomicReference<List<Match>> watched = new AtomicReference<>();
    bob.watch(Query.of("k"), watched::set);
    net.run(5);

    checksToSkip = 1;
    alice.publish(Offer.of("k", "c"));
    net.run(5);

    assertThat(skipped).isOne();
    assertThat(watched.get()).hasSize(3);
  }

  private Provider<?> slowLookup() {
    Provider<?> pdi =
        ServiceLoader.load(Provider.class).stream()
            .map(ServiceLoader.Provider::get)
            .filter(provider -> provider.name().equals("pdi"))
            .findFirst()
            .orElseThrow();
    return proxy(
        Provider.class,
        (proxy, method, args) ->
            method.getName().equals("create")
                ? pdi.create(slow((Context) args[0]))
                : method.invoke(pdi, args));
  }

  private Context slow(Context real) {
    Signatures signatures =
        proxy(
            Signatures.class,
            (proxy, method, args) -> {
              if (method.getName().equals("admits") && checksToSkip > 0) {
                checksToSkip--;
                skipped++;
                return false;
              }
              return method.getName().equals("skippedChecks")
                  ? (Object) skipped
                  : method.invoke(real.signatures(), args);
            });
    return proxy(
        Context.class,
        (proxy, method, args) ->
            method.getName().equals("signatures") ? signatures : method.invoke(real, args));
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }
}
