package dev.earshot.speed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.NodeId;
import dev.earshot.speed.polling.Speed;
import dev.earshot.speed.polling.SpeedProvider;
import dev.earshot.speed.sync.Sync;
import dev.earshot.speed.sync.SyncProvider;
import dev.earshot.spi.Context;
import dev.earshot.spi.Origin;
import dev.earshot.spi.Provider;
import dev.earshot.spi.StatusProtocol;
import dev.earshot.testkit.TestNetwork;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Two devices with one id. A simulation has one node to an id, so only their status poses so. */
class ClashTest {
  private static final NodeId TWIN = NodeId.of("twin");
  private static final long LEASE = TimeUnit.HOURS.toNanos(1);

  private final List<Origin> devices = new ArrayList<>();

  private final class Posing implements Provider<StatusProtocol> {
    private final Provider<StatusProtocol> real;

    Posing(String name) {
      real = name.equals("sync") ? new SyncProvider() : new SpeedProvider();
    }

    @Override
    public Class<StatusProtocol> kind() {
      return StatusProtocol.class;
    }

    @Override
    public String name() {
      return "posing";
    }

    @Override
    public int wireId() {
      return real.wireId();
    }

    @Override
    public StatusProtocol create(Context context) {
      devices.add(context.self());
      InvocationHandler handler =
          (proxy, method, args) -> {
            if (method.getName().equals("self")) {
              return new Origin(TWIN, context.self().run());
            }
            if (method.getName().equals("isPresent") && args[0] instanceof Origin origin) {
              return devices.stream()
                  .anyMatch(d -> d.run() == origin.run() && context.isPresent(d));
            }
            return method.invoke(context, args);
          };
      Context posing =
          (Context)
              Proxy.newProxyInstance(
                  Context.class.getClassLoader(), new Class<?>[] {Context.class}, handler);
      return real instanceof SyncProvider
          ? new Sync(posing, LEASE, 256)
          : new Speed(posing, LEASE, 10, false);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "sync,0,1",
    "sync,0,2",
    "sync,30,3",
    "sync,30,4",
    "sync,30,5",
    "speed,0,6",
    "speed,30,7"
  })
  void bothReportItOneKeepsTheNameAndTheOtherInheritsIt(String status, int apart, long seed) {
    TestNetwork net = new TestNetwork(seed, "status", status).chain("a", "b", "c");
    net.sim.link("left", "a");
    net.sim.link("right", "c");
    for (String id : List.of("left", "right")) {
      net.start(net.builder(id, "status", "posing").with(Provider.class, new Posing(status)))
          .setStatus(id);
      net.run(apart);
    }
    String winner = net.run(90).status("b", "twin");
    String loser = winner.equals("left") ? "right" : "left";
    for (String id : List.of(winner, loser)) {
      assertThat(net.node(id).diagnostics().warnings()).anyMatch(w -> w.contains("same id"));
    }

    long bids = net.total("status.outbid");
    for (int i = 0; i < 20; i++) {
      net.node(loser).setStatus(loser + i);
      assertThat(net.run(30).status("b", "twin")).isEqualTo(winner);
    }
    assertThat(net.total("status.outbid")).isEqualTo(bids);

    net.crash(winner);
    assertThat(net.run(40).status("b", "twin")).isEqualTo(loser + 19);
  }
}
