package dev.earshot.services;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.Keys;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.streams.Streams;
import dev.earshot.testkit.TestNetwork;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ServicesTest {
  private static final Service KITCHEN = Service.of("kitchen", 8080);

  private final TestNetwork net = new TestNetwork(1);

  @Test
  void aViewFollowsHealthWithdrawalsAndCrashes() {
    net.chain("till", "b", "c", "d");
    Advertisement near = on("c").advertise(KITCHEN);
    on("d").advertise(KITCHEN);
    on("b").advertise(Service.of("bar", 1));
    ServiceView view = on("till").find("kitchen");
    List<String> seen = new ArrayList<>();
    net.run(5);
    view.onChange(all -> seen.add(nodesOf(all)));

    net.run(1);
    near.setHealthy(false);
    net.run(1);
    assertThat(nodesOf(view.includingUnhealthy().all())).isEqualTo("cd");
    assertThat(view.includingUnhealthy().pick().orElseThrow().node().value()).isEqualTo("d");
    near.setHealthy(true);
    net.run(1);
    near.close();
    net.run(1);
    net.crash("d");
    net.run(8);

    assertThat(seen).containsExactly("cd", "d", "cd", "d", "");
    assertThat(on("till").findAll().whenAvailable())
        .matches(one -> net.await(one).name().equals("bar"));
  }

  @Test
  void picksGoToTheNearestAndInTurnAmongEquals() {
    net.chain("far", "left", "x", "till", "y", "right");
    List.of("far", "left", "right").forEach(id -> on(id).advertise(KITCHEN));
    net.run(5);
    net.await(on("till").find("kitchen").whenReady());

    for (int minute = 0; minute < 3; minute++) {
      assertThat(Stream.generate(() -> on("till").find("kitchen").pick().orElseThrow()).limit(4))
          .map(instance -> instance.node().value() + instance.hops().orElse(-1))
          .containsExactly("left2", "right2", "left2", "right2");
      net.run(60);
    }
  }

  @Test
  void attributesOfAnyTextArriveAndFilter() {
    net.chain("till", "a", "b");
    Service odd = Service.of("Küche/1 & 2", 1).with("a=b&c", "100% + \n😀").with("empty", "");
    on("a").advertise(odd);
    on("b").advertise(odd.with("empty", "no"));
    ServiceView view = on("till").find("Ku\u0308che/1 & 2");
    net.run(5);

    assertThat(view.all()).hasSize(2);
    assertThat(view.where("empty", "").all()).map(ServiceInstance::service).containsExactly(odd);
    assertThat(view.where("empty", "no").where("a=b&c", "other").pick()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "port=0&healthy=1&mesh=0&serial=1",
        "port=4294967297&healthy=1&mesh=0&serial=1",
        "port=1&healthy=yes&mesh=0&serial=1",
        "port=1&healthy=1&mesh=0&serial=1&.a=%zz",
        "port=1&healthy=1&mesh=0&serial=1&.=nameless"
      })
  void aMalformedRecordIsLeftOutAndTheOthersStay(String value) {
    net.chain("till", "a", "b");
    net.node("a").publish(Offer.of("earshot.service/kitchen", value));
    net.node("b")
        .publish(Offer.of("earshot.service/kitchen", "port=1&healthy=1&mesh=0&serial=1&later=x"));
    ServiceView view = on("till").find("kitchen");
    net.run(5);
    assertThat(nodesOf(view.all())).isEqualTo("b");
  }

  @Test
  void theRecordKeepsItsFormat() {
    assertThat(new ServiceRecord(KITCHEN.with("version", "2 1").overMesh(), true, 3).toOffer())
        .isEqualTo(
            Offer.of(
                Set.of("earshot.service", "earshot.service/kitchen"),
                "port=8080&healthy=1&mesh=1&.version=2+1&serial=3"));
  }

  @Test
  void mistakesAreNamedAndLeaveNothingBehind() {
    Services services = Services.on(net.start("a"));
    assertThatThrownBy(() -> Service.of("kitchen", 0)).hasMessageContaining("1 to 65535");
    assertThatThrownBy(() -> services.advertise(KITCHEN.overMesh().with("menu", "é".repeat(1_000))))
        .hasMessageContainingAll("kitchen", "limit");
    Advertisement first = services.advertise(KITCHEN.overMesh());
    assertThatThrownBy(() -> services.advertise(KITCHEN)).hasMessageContaining("already");
    first.close();
    assertThat(services.advertise(KITCHEN.overMesh()).isHealthy()).isTrue();
  }

  @Test
  void aFarInstanceThatIsNotOverTheMeshHasNoAddressAndTakesNoStream() {
    net.chain("till", "b", "c");
    on("c").advertise(KITCHEN);
    ServiceInstance far = net.await(on("till").find("kitchen").whenAvailable());

    assertThat(far.address()).isEmpty();
    assertThatThrownBy(() -> far.uri("http")).hasMessageContainingAll("\"c\"", "overMesh()");
    assertThat(refusalOf("till", far)).contains("Nothing there accepts");
  }

  @Test
  void onlyVerifiedCallersThatAreNamedAreCarried() {
    String identity = Keys.newIdentity();
    net.sim.link("stranger", "c");
    net.sim.link("known", "c");
    net.start("c", "trust.peer.known", Keys.publicKeyOf(identity));
    net.start("known", "identity", identity);
    net.start("stranger");
    on("c").advertise(KITCHEN.overMeshForVerified(List.of(NodeId.of("stranger"))).overMesh());
    ServiceInstance instance = net.await(on("known").find("kitchen").whenAvailable());

    assertThat(refusalOf("stranger", instance)).contains("verified");
    assertThat(refusalOf("known", instance)).contains("verified");
    assertThat(KITCHEN.overMeshForVerified().admits(NodeId.of("known"), net.node("c"))).isTrue();
    assertThat(KITCHEN.overMeshForVerified().admits(NodeId.of("stranger"), net.node("c")))
        .isFalse();
  }

  @Test
  void aClosedViewIsEmptyFailsItsWaitAndLeavesOthersOpen() {
    net.chain("till", "a");
    ServiceView closed = on("till").find("kitchen");
    ServiceView open = on("till").find("kitchen");
    CompletableFuture<ServiceInstance> waiting = closed.whenAvailable();
    closed.close();
    closed.close();
    on("a").advertise(KITCHEN);
    net.run(5);

    assertThat(waiting).isCompletedExceptionally();
    assertThat(closed.all()).isEmpty();
    assertThat(open.all()).hasSize(1);
    net.close("till");
    net.run(1);
    assertThat(open.all()).isEmpty();
  }

  @Test
  void servicesAddNoIdleDatagram() {
    net.chain("till", "b", "c");
    on("c").advertise(KITCHEN.overMesh());
    ServiceView view = on("till").find("kitchen");
    net.run(120);
    assertThat(view.all()).hasSize(1);
    assertThat(net.growth("datagrams.sent", 200)).isBetween(297L, 303L);
  }

  @Test
  void instanceNamesRawBytesAndFlagsArriveAndChangeInPlace() {
    net.chain("till", "a");
    Service desk = KITCHEN.named("Büro 2.1").withFlag("flag").with("empty", "");
    Advertisement ad = on("a").advertise(desk.withBytes("raw", new byte[] {-1, 0, '&', '+'}));
    on("a").advertise(KITCHEN);
    List<Integer> sizes = new ArrayList<>();
    ServiceView view = on("till").find("kitchen");
    net.run(5);
    view.onChange(all -> sizes.add(all.size()));
    net.run(1);

    Service seen = view.all().get(1).service();
    assertThat(seen).isEqualTo(ad.service());
    assertThat(seen.bytesOf("raw").orElseThrow()).containsExactly(-1, 0, '&', '+');
    assertThat(seen.bytesOf("empty").orElseThrow()).isEmpty();
    assertThat(seen.bytesOf("flag")).isEmpty();
    assertThat(seen.attributes()).containsEntry("flag", "");

    ad.update(desk);
    assertThatThrownBy(() -> ad.update(desk.overMesh()))
        .hasMessageContaining("Only the attributes");
    assertThatThrownBy(() -> ad.update(desk.withBytes("big", new byte[2_000])))
        .hasMessageContaining("the limit is");
    net.run(1);
    assertThat(view.all().get(1).service()).isEqualTo(desk).isEqualTo(ad.service());
    assertThat(sizes).containsExactly(2, 2);
  }

  @Test
  void aServerOnAnotherHostIsListedOnceWhoeverSpeaksForIt() throws UnknownHostException {
    net.chain("far", "x", "till", "near");
    Service printer = KITCHEN.named("p").onHost(InetAddress.getByAddress(new byte[] {10, 0, 0, 9}));
    on("far").advertise(printer.overMesh());
    on("near").advertise(printer);
    on("near").advertise(printer.onHost(InetAddress.getByAddress(new byte[] {10, 0, 0, 8})));
    ServiceView view = on("till").find("kitchen");
    net.run(5);
    assertThat(nodesOf(view.all())).isEqualTo("farnear");

    net.crash("far");
    net.run(8);
    assertThat(nodesOf(view.all())).isEqualTo("nearnear");
    assertThatThrownBy(() -> KITCHEN.onHost(InetAddress.getLoopbackAddress()))
        .hasMessageContaining("not the address of a host");
  }

  private String refusalOf(String caller, ServiceInstance instance) {
    return net.await(
        Streams.on(net.node(caller))
            .open(instance.node(), instance.id().streamName())
            .thenCompose(stream -> stream.read())
            .handle((bytes, failure) -> String.valueOf(failure)));
  }

  private Services on(String id) {
    return Services.on(net.node(id));
  }

  private static String nodesOf(List<ServiceInstance> all) {
    return String.join("", all.stream().map(instance -> instance.node().value()).toList());
  }
}
